import type { Partition, StateKey } from '../../aws/keys.ts';
import type { Services } from '../../core/services.ts';
import { distinctBy } from '../../util/collections.ts';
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
  /** Fetches what `keep` needs, for each batch of items. */
  prepare?(items: T[]): Promise<void>;
  keep(item: T): boolean;
}

/** A page of the items that some lists name, merged and newest first. */
export async function pageThrough<T>(
  services: Services,
  { limit, cursor }: PageRequest,
  { lists, keyOf, positionOf, prepare, keep }: Listing<T>,
): Promise<Page<T>> {
  const found: T[] = [];
  let before = decodeCursor(cursor, TextCursor);
  let size = limit + 1;
  for (let examined = 0; examined < MAX_EXAMINED; examined += size) {
    const range = { before, descending: true, limit: size };
    const entries = (await Promise.all(lists.map((list) => services.state.query(list, range)))).flat();
    // An item can be in several of the lists.
    const listed = distinctBy(entries, ({ key }) => key.sk)
      .sort((left, right) => compareText(right.key.sk, left.key.sk))
      .slice(0, size);
    const stored = await services.state.getMany(listed.map(({ value }) => keyOf(value)));
    await prepare?.(stored.flatMap((item) => item?.value ?? []));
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
