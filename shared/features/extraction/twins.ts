import { type StateKey, singleItem } from '../../aws/keys.ts';
import type { Services } from '../../core/services.ts';

const MOST_LISTED = 50;

/** The ids of the files with one seller and number, the first one first. */
export function twinsKey(identity: string): StateKey<string[]> {
  return singleItem('invoice', identity);
}

/** Returns the list with the file on it. */
export async function listUnder(
  services: Services,
  identity: string,
  file: string,
  { isFirst = false } = {},
): Promise<string[]> {
  const listed = await services.state.update(twinsKey(identity), (ids = []) => {
    const others = ids.slice(0, MOST_LISTED - 1);
    if (ids.includes(file)) return undefined;
    return isFirst ? [file, ...others] : [...others, file];
  });
  return listed ?? [];
}
