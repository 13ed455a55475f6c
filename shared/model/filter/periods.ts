import { Temporal } from 'temporal-polyfill';
import { SECOND } from '../../util/time.ts';
import { isCalendarDate, readInstant } from '../values/dates.ts';
import type { Period } from './condition.ts';

const EARLIEST = Date.parse('0001-01-02T00:00:00Z');
const LATEST = Date.parse('9999-12-31T00:00:00Z');

/** Kept within four-digit years, where text order is time order. */
function clamp(epochMs: number): number {
  return Math.min(LATEST, Math.max(EARLIEST, epochMs));
}

function toSecond(epochMs: number): string {
  return new Date(clamp(epochMs)).toISOString().slice(0, 19);
}

export function instantPeriod(epochMs: number, timeZone: string): Period {
  const day = Temporal.Instant.fromEpochMilliseconds(clamp(epochMs))
    .toZonedDateTimeISO(timeZone)
    .toPlainDate();
  return { calendar: day.toString(), first: toSecond(epochMs), last: toSecond(epochMs) };
}

export function calendarPeriod(calendar: string, timeZone: string): Period {
  const [year = 1, month, day] = calendar.split('-').map(Number);
  const start = new Temporal.PlainDate(year, month ?? 1, day ?? 1);
  const length = day ? { days: 1 } : { months: month ? 1 : 12 };
  const begins = (date: Temporal.PlainDate): number => date.toZonedDateTime(timeZone).epochMilliseconds;
  return { calendar, first: toSecond(begins(start)), last: toSecond(begins(start.add(length)) - SECOND) };
}

/** A year, month or day stands for all of it in the given zone. */
export function readPeriod(text: string, timeZone: string): Period | undefined {
  if (isCalendarDate(text)) return calendarPeriod(text, timeZone);
  const instant = readInstant(text);
  return instant && instantPeriod(instant.getTime(), timeZone);
}
