import type { Flag } from '../../contract/values.ts';
import type { Obstacle } from './findings.ts';

/** A value waits for a person. This flag is what says so, and the file's notes hold the value. */
export const SUGGESTED = 'suggested';

/** The field refused the value that was found. */
export const UNUSABLE = 'extraction_unusable';

/** The reading worked, and the file has nothing to give. */
export const YIELDED_NOTHING = ['extraction_empty', 'extraction_unsupported'];

export function isExtractionFlag({ code }: Flag): boolean {
  return code === SUGGESTED || code.startsWith('extraction_');
}

/** An earlier file has the same seller and number. */
export const DUPLICATE = 'possible_duplicate';

/** Whether a flag is one that a review answers. */
export function isDoubt(flag: Flag): boolean {
  return isExtractionFlag(flag) || flag.code === DUPLICATE;
}

export function flagFor({ cause, detail }: Obstacle): Flag {
  return { code: `extraction_${cause}`, detail };
}
