import type { Partition, StateKey } from '../../aws/keys.ts';
import type { Services } from '../../core/services.ts';
import {
  decodeCursor,
  encodeCursor,
  type Page,
  type PageRequest,
  TextCursor,
  toPage,
} from '../../util/pages.ts';
import { compareText } from '../../util/text.ts';

/** How many entries one request looks through for those that its query asks for. */
const MAX_EXAMINED = 5000;
const LATER_ROUND = 200;

interface Listing<T> {
  /** Each holds ids under their positions. */
  lists: Partition<string>[];
  keyOf(id: string): StateKey<T>;
  positionOf(item: T): string;
  keep(item: T): boolean;
}

/** A page of the items that some lists name, merged and newest first. */
export async function pageThrough<T>(
  services: Services,
  { limit, cursor }: PageRequest,
  { lists, keyOf, positionOf, keep }: Listing<T>,
): Promise<Page<T>> {
  const found: T[] = [];
  let before = decodeCursor(cursor, TextCursor);
  let size = limit + 1;
  for (let examined = 0; examined < MAX_EXAMINED; examined += size) {
    const range = { before, descending: true, limit: size };
    const listed = (await Promise.all(lists.map((list) => services.state.query(list, range))))
      .flat()
      .sort((left, right) => compareText(right.key.sk, left.key.sk))
      .slice(0, size);
    const stored = await services.state.getMany(listed.map(({ value }) => keyOf(value)));
    stored.forEach((item, index) => {
      // An entry can outlast its item, or be left from an earlier one with the same id.
      if (item && positionOf(item.value) === listed[index]?.key.sk && keep(item.value))
        found.push(item.value);
    });
    if (found.length > limit || listed.length < size) return toPage(found, limit, positionOf);
    before = listed.at(-1)?.key.sk;
    size = Math.max(size, LATER_ROUND);
  }
  const page = toPage(found, limit, positionOf);
  return { ...page, nextCursor: page.nextCursor ?? encodeCursor(before) };
}
