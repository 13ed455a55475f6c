import { type FilterImplOptions, filters } from 'liquidjs';
import { isCalendarDate } from '../../../model/values/dates.ts';
import { startOf, zoned } from '../time/durations.ts';

type Filter = Extract<FilterImplOptions, (...args: never[]) => unknown>;

function instantOf(input: unknown, timeZone: string): number | undefined {
  if (input === 'now' || input === 'today') return Date.now();
  // As for `date`, a number is in seconds.
  if (typeof input === 'number') return input * 1000;
  if (typeof input !== 'string') return undefined;
  const time = isCalendarDate(input) ? startOf(input, timeZone)?.epochMilliseconds : Date.parse(input);
  return Number.isNaN(time) ? undefined : time;
}

/** Liquid's `date` in the zone of the run. A calendar date stays the day that it is. */
export const localDate: Filter = function (input: unknown, format: string = '%Y-%m-%d') {
  const timeZone = (this.context.getSync(['run', 'timeZone']) as string | undefined) ?? 'UTC';
  const time = instantOf(input, timeZone);
  if (time === undefined) return input;
  const minutesBehindUtc = -zoned(time, timeZone).offsetNanoseconds / 60e9;
  return (filters.date as Filter).call(this, new Date(time).toISOString(), format, minutesBehindUtc);
};
