/**
 * Dates are stored as text that sorts by time. A calendar date (`2026`, `2026-03`, `2026-03-31`) has no
 * zone. An instant is in UTC (`2026-03-31T09:30:00Z`).
 */

const CALENDAR_DATE = /^(\d{4})(?:-(\d{2})(?:-(\d{2}))?)?$/;
const INSTANT =
  /^(\d{4}-\d{2}-\d{2})[Tt ]([01]\d|2[0-3]):([0-5]\d)(:[0-5]\d(?:\.\d{1,9})?)?([Zz]|[+-](?:[01]\d|2[0-3]):[0-5]\d)$/;

export function isInstant(date: string): boolean {
  return date.length > 10;
}

export function looksLikeCalendarDate(text: string): boolean {
  return CALENDAR_DATE.test(text);
}

/** Whether the text is a year, a month or a day that exists. */
export function isCalendarDate(text: string): boolean {
  const [, year, month = '01', day = '01'] = CALENDAR_DATE.exec(text) ?? [];
  if (year === undefined || year === '0000') return false;
  const date = new Date(`${year}-${month}-${day}T00:00:00Z`);
  return date.getUTCDate() === Number(day);
}

/** Reads an RFC 3339 instant, whose seconds may be left out. */
export function readInstant(text: string): Date | undefined {
  const [, day, hour, minute, seconds = ':00', zone = ''] = INSTANT.exec(text) ?? [];
  if (day === undefined || !isCalendarDate(day)) return undefined;
  const date = new Date(`${day}T${hour}:${minute}${seconds}${zone.toUpperCase()}`);
  return date.getUTCFullYear() >= 1 && date.getUTCFullYear() <= 9999 ? date : undefined;
}

/** The stored form of an instant, to the second. */
export function formatInstant(date: Date): string {
  return `${date.toISOString().slice(0, 19)}Z`;
}

/** Compares two stored dates at the coarser one's precision, so that a day is neither before nor after its month. */
export function compareDates(left: string, right: string): number {
  const length = Math.min(left.length, right.length);
  const [first, second] = [left.slice(0, length), right.slice(0, length)];
  if (first === second) return 0;
  return first < second ? -1 : 1;
}
