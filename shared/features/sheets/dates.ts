import { Temporal } from 'temporal-polyfill';
import type { Precision } from '../../contract/fields.ts';
import { foldWords } from '../../model/filter/words.ts';
import { isCalendarDate } from '../../model/values/dates.ts';
import { lazy } from '../../util/concurrency.ts';
import { DAY, SECOND } from '../../util/time.ts';
import type { Readings } from './readings.ts';

const LANGUAGES = ['en', 'de', 'fr', 'es', 'it', 'nl', 'pt', 'sv', 'da', 'nb'];
const FILLERS = ['st', 'nd', 'rd', 'th', 'er', 'of', 'de', 'del', 'den', 'at', '年', '月', '日'];
const TIME =
  /(?:T|,? +)(\d{1,2}):(\d{2})(?::(\d{2})(?:[.,]\d+)?)? ?([AP]M)? ?(Z|UTC|GMT|[+-]\d{2}(?::?\d{2})?)?$/i;
const MAX_LENGTH = 80;

/** A two-digit year up to this is in the 2000s. */
const LAST_SHORT_YEAR = 49;

const vocabulary = lazy(() => {
  const namesOf = (options: Intl.DateTimeFormatOptions, date: number): string[] =>
    LANGUAGES.map((language) =>
      new Intl.DateTimeFormat(language, { ...options, timeZone: 'UTC' }).format(date),
    ).map((name) => foldWords(name).trim());
  const months = Array.from({ length: 12 }, (_, month) => [
    ...namesOf({ month: 'long' }, Date.UTC(2026, month, 1)),
    ...(month === 2 ? ['mrz', 'mrt'] : []),
  ]);
  const weekdays = Array.from({ length: 7 }, (_, day) => namesOf({ weekday: 'long' }, day * DAY)).flat();
  return { months, weekdays };
});

export function monthNamed(word: string): number | undefined {
  const fitting = vocabulary().months.flatMap((names, at) =>
    names.some((name) => name.startsWith(word)) ? [at + 1] : [],
  );
  return word.length >= 3 && fitting.length === 1 ? fitting[0] : undefined;
}

function isFiller(word: string): boolean {
  return (
    FILLERS.includes(word) || (word.length > 1 && vocabulary().weekdays.some((name) => name.startsWith(word)))
  );
}

/** A spreadsheet's count of days as ISO text, with the time of day if it has one. */
export function serialDate(serial: number): string | undefined {
  if (!(serial >= 1 && serial < 2_958_466)) return undefined;
  // Spreadsheets count a 29 February 1900, which never was.
  const days = serial < 60 ? serial + 1 : serial;
  const epochMs = Date.UTC(1899, 11, 30) + Math.round((days * DAY) / SECOND) * SECOND;
  return new Date(epochMs).toISOString().slice(0, 19).replace('T00:00:00', '');
}

/** The count of days of a date, or of a date and time without a zone. It holds from March 1900 on. */
export function serialOf(date: string): number {
  return (Date.parse(date.length > 10 ? `${date}Z` : date) - Date.UTC(1899, 11, 30)) / DAY;
}

function calendar(year: string | undefined, ...rest: (string | number | undefined)[]): string | undefined {
  const full = year?.length === 2 ? `${Number(year) <= LAST_SHORT_YEAR ? 20 : 19}${year}` : year;
  const text = [full, ...rest.map((part) => String(part).padStart(2, '0'))].join('-');
  return isCalendarDate(text) ? text : undefined;
}

function either(date: string | undefined): Readings<string> {
  return date ? { dayFirst: date, monthFirst: date } : {};
}

function calendarReadings(text: string): Readings<string> {
  if (/^\d{5}$/.test(text)) return either(serialDate(Number(text)));
  const tokens = foldWords(text.replace(/^(\d{4})(\d{2})(\d{2})$/, '$1-$2-$3'))
    .trim()
    .split(' ');
  const numbers = tokens.filter((token) => /^\d+$/.test(token));
  const words = tokens.filter((token) => !numbers.includes(token));
  const monthWord = words.findLast((word) => monthNamed(word));
  if (numbers.length > 3 || words.some((word) => word !== monthWord && !isFiller(word))) return {};

  const [first, second, third] = numbers;
  const startsWithYear = first?.length === 4;
  if (monthWord && !third) {
    const month = monthNamed(monthWord);
    if (!second) return either(startsWithYear ? calendar(first, month) : undefined);
    return either(startsWithYear ? calendar(first, month, second) : calendar(second, month, first));
  }
  if (startsWithYear) return either(calendar(first, ...numbers.slice(1)));
  if (!third) return either(second?.length === 4 ? calendar(second, first) : undefined);
  const [dayFirst, monthFirst] = [calendar(third, second, first), calendar(third, first, second)];
  return { ...(dayFirst && { dayFirst }), ...(monthFirst && { monthFirst }) };
}

export interface WrittenDate {
  readings: Readings<string>;
  /** `09:30:00`, and `Z` or `+01:00`, where they were written. */
  time?: string;
  zone?: string;
}

/** Reads a date as people write it: `31.03.2026`, `3/31/26 9:30 AM`, `31 March 2026`, `2026-03`. */
export function readWrittenDate(cell: string): WrittenDate {
  const text = cell.replace(/\s+/g, ' ').trim();
  if (text.length > MAX_LENGTH) return { readings: {} };
  // A count of days has the time of day as its fraction.
  const counted = /^\d{5}[.,]\d+$/.test(text) && serialDate(Number(text.replace(',', '.')));
  if (counted) return readWrittenDate(counted);
  const found = TIME.exec(text);
  if (!found) return { readings: calendarReadings(text) };

  const [, hours, minute, second = '00', half, zone] = found;
  const hour = half ? (Number(hours) % 12) + (half.toUpperCase() === 'PM' ? 12 : 0) : Number(hours);
  if (Number(hours) > (half ? 12 : 23) || Number(minute) > 59 || Number(second) > 59) return { readings: {} };
  const digits = zone?.replace(/\D/g, '').padEnd(4, '0') ?? '';
  return {
    readings: calendarReadings(text.slice(0, found.index)),
    time: `${String(hour).padStart(2, '0')}:${minute}:${second}`,
    zone: zone && (/^[+-]/.test(zone) ? `${zone[0]}${digits.slice(0, 2)}:${digits.slice(2)}` : 'Z'),
  };
}

/** The date as a field of this precision takes it. A time without a zone is in the workspace's. */
export function atPrecision(
  day: string,
  { time = '00:00:00', zone }: WrittenDate,
  precision: Precision,
  timeZone: string,
): string {
  // A spreadsheet turns a month into its first day.
  if (precision === 'year') return day.replace(/-01-01$/, '');
  if (precision === 'month') return day.replace(/^(\d{4}-\d{2})-01$/, '$1');
  if (precision === 'day' || day.length < 10) return day;
  const local = `${day}T${time}`;
  return zone
    ? `${local}${zone}`
    : Temporal.PlainDateTime.from(local).toZonedDateTime(timeZone).toString({ timeZoneName: 'never' });
}
