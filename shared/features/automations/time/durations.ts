import { Temporal } from 'temporal-polyfill';
import { DURATION } from '../../../contract/durations.ts';
import { isCalendarDate, readInstant } from '../../../model/values/dates.ts';
import { quote } from '../../../util/text.ts';
import { failure } from '../faults.ts';

export function zoned(time: number, timeZone: string): Temporal.ZonedDateTime {
  return Temporal.Instant.fromEpochMilliseconds(Math.round(time)).toZonedDateTimeISO(timeZone);
}

/** Days and longer units follow the calendar, so "1 day" keeps the time of day when the clocks change. */
export function shift(
  from: Temporal.ZonedDateTime,
  duration: string,
  sign: 1 | -1 = 1,
): Temporal.ZonedDateTime {
  const [, amount, unit] = DURATION.exec(duration.trim()) ?? [];
  if (!unit) {
    throw failure('invalid_duration', `${quote(duration)} is no duration. Write one like "14 days".`);
  }
  try {
    return from.add({ [`${unit}s`]: sign * Number(amount) });
  } catch {
    throw failure('invalid_duration', `${quote(duration)} is too long.`);
  }
}

export function timeAfter(time: number, duration: string, timeZone: string): number {
  return shift(zoned(time, timeZone), duration).epochMilliseconds;
}

/** An instant, or the midnight that begins a calendar date of any precision. */
export function startOf(date: string, timeZone: string): Temporal.ZonedDateTime | undefined {
  if (isCalendarDate(date))
    return Temporal.PlainDate.from(`${date}-01-01`.slice(0, 10)).toZonedDateTime(timeZone);
  const instant = readInstant(date);
  return instant && zoned(instant.getTime(), timeZone);
}

/** The moment at which a date is over. For an instant, that is the instant. */
export function endOf(date: string, timeZone: string): Temporal.ZonedDateTime | undefined {
  const start = startOf(date, timeZone);
  if (!isCalendarDate(date)) return start;
  const unit = ['years', 'months', 'days'][date.split('-').length - 1] as string;
  return start?.add({ [unit]: 1 });
}
