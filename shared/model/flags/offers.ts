import type { Flag } from '../../contract/values.ts';
import { distinctBy } from '../../util/collections.ts';
import type { FileState } from '../files/record.ts';

export const AMBIGUOUS_MATCH = 'ambiguous_match';
export const EARLIER_VALUES = 'earlier_values';

/** The flags whose `candidates` a file can take its values from. */
export const OFFERS = [AMBIGUOUS_MATCH, EARLIER_VALUES];

const MOST_CANDIDATES = 24;

type Candidate = NonNullable<Flag['candidates']>[number];

export function offerFlag(code: string, files: Candidate[]): Flag {
  const detail =
    code === AMBIGUOUS_MATCH
      ? 'Several files have or had this content, so it was given the values of none.'
      : 'This may be the same file as an earlier one, whose values it did not get.';
  const candidates = distinctBy(files, ({ id }) => id).map(({ id, share, path }) => ({ id, share, path }));
  return { code, detail, candidates: candidates.slice(0, MOST_CANDIDATES) };
}

export function candidatesOf({ flags = [] }: Pick<FileState, 'flags'>, codes = OFFERS): Candidate[] {
  return flags.filter(({ code }) => codes.includes(code)).flatMap(({ candidates = [] }) => candidates);
}

export function offeredIds(file: FileState): string[] {
  return candidatesOf(file).map(({ id }) => id);
}

/** Whether anyone typed, imported or uploaded a value of this file, later than `since` if that is given. */
export function hasPersonsValues({ origins }: FileState, since = ''): boolean {
  return Object.values(origins).some(
    ({ source, by, at }) =>
      at > since && (source === 'user' || source === 'import' || (source === 'upload' && by !== null)),
  );
}
