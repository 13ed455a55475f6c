import { DURATION } from '../../../contract/durations.ts';
import type { Fault } from '../../../util/errors.ts';
import { quote } from '../../../util/text.ts';
import { failure, faultsFrom } from '../faults.ts';
import { endOf, timeAfter } from './durations.ts';

/** The instant that a duration from now, or the end of a date, stands for. Empty text is no deadline. */
export function deadlineOf(text: string, timeZone: string): string | null {
  if (text === '') return null;
  const time = DURATION.test(text)
    ? timeAfter(Date.now(), text, timeZone)
    : endOf(text, timeZone)?.epochMilliseconds;
  if (time === undefined || !(time < Date.UTC(9999, 0)))
    throw failure('invalid_deadline', `${quote(text)} is neither a duration, such as "14 days", nor a date.`);
  return new Date(time).toISOString();
}

export function deadlineFaults(text: string): Fault[] {
  return faultsFrom('deadline', () => deadlineOf(text, 'UTC'));
}
