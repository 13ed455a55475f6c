import type { Flag } from '../../contract/values.ts';
import type { FileState } from '../../model/files/record.ts';
import type { Obstacle } from './findings.ts';

/** A value waits for a person. This flag is what says so, and the file's notes hold the value. */
export const SUGGESTED = 'suggested';

/** The field refused the value that was found. */
export const UNUSABLE = 'extraction_unusable';

export function isExtractionFlag({ code }: Flag): boolean {
  return code === SUGGESTED || code.startsWith('extraction_');
}

export function flagFor({ cause, detail }: Obstacle): Flag {
  return { code: `extraction_${cause}`, detail };
}

/** In the stored form, where no flags are none at all. */
export function storedFlags(flags: Flag[]): Flag[] | undefined {
  return flags.length > 0 ? flags : undefined;
}

/** Whoever gives a field a value has answered what extraction had to say about it. */
export function withoutAnsweredFlags(file: FileState, changedKeys: string[]): FileState {
  const isAnswered = (flag: Flag): boolean =>
    isExtractionFlag(flag) && changedKeys.includes(flag.field ?? '');
  if (!file.flags?.some(isAnswered)) return file;
  return { ...file, flags: storedFlags(file.flags.filter((flag) => !isAnswered(flag))) };
}
