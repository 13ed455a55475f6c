import type { Temporal } from 'temporal-polyfill';
import { own } from '../../../util/collections.ts';
import { zoned } from '../time/durations.ts';

type Time = Temporal.ZonedDateTime;

const DAYS = ['Monday', 'Tuesday', 'Wednesday', 'Thursday', 'Friday', 'Saturday', 'Sunday'];
const MONTHS = 'January February March April May June July August September October November December'.split(
  ' ',
);

/** Each locale knows the abbreviations of its own part of the world only. */
const ZONE_LOCALES = ['en-US', 'en-GB', 'en-AU', 'en-CA', 'en-ZA', 'en-HK', 'ja-JP', 'id-ID'];

/** Abbreviations in the time zone database that those locales lack. None of these zones changes its clocks. */
const ZONE_NAMES: Record<string, string> = {
  'Asia/Calcutta': 'IST',
  'Asia/Karachi': 'PKT',
  'Asia/Kolkata': 'IST',
  'Asia/Seoul': 'KST',
  'Asia/Shanghai': 'CST',
  'Asia/Taipei': 'CST',
  'Europe/Moscow': 'MSK',
};

function pad(number: number, digits = 2): string {
  return String(number).padStart(digits, '0');
}

/** Days before the year's first `firstDay` are in week 0. */
function weekFrom(firstDay: number, time: Time): string {
  const daysIntoWeek = (time.dayOfWeek - firstDay + 7) % 7;
  return pad(Math.floor((time.dayOfYear + 6 - daysIntoWeek) / 7));
}

function zoneName(time: Time): string {
  const timeZone = time.timeZoneId;
  const names = ZONE_LOCALES.values().map(
    (locale) =>
      new Intl.DateTimeFormat(locale, { timeZone, timeZoneName: 'short' })
        .formatToParts(time.epochMilliseconds)
        .find(({ type }) => type === 'timeZoneName')?.value ?? '',
  );
  const abbreviation = own(ZONE_NAMES, timeZone) ?? names.find((name) => /^[A-Za-z]+$/.test(name));
  return abbreviation ?? time.offset.replace(/:00$|:/, '');
}

const dayName = (time: Time): string => DAYS[time.dayOfWeek - 1] as string;
const monthName = (time: Time): string => MONTHS[time.month - 1] as string;
const hourOfTwelve = (time: Time): string => pad(time.hour % 12 || 12);
const halfOfDay = (time: Time): string => (time.hour < 12 ? 'am' : 'pm');

const CONVERSIONS: Record<string, (time: Time) => string> = {
  a: (time) => dayName(time).slice(0, 3),
  A: dayName,
  b: (time) => monthName(time).slice(0, 3),
  B: monthName,
  C: (time) => pad(Math.floor(time.year / 100)),
  d: (time) => pad(time.day),
  e: (time) => String(time.day),
  H: (time) => pad(time.hour),
  I: hourOfTwelve,
  j: (time) => pad(time.dayOfYear, 3),
  m: (time) => pad(time.month),
  M: (time) => pad(time.minute),
  p: halfOfDay,
  r: (time) =>
    `${hourOfTwelve(time)}:${pad(time.minute)}:${pad(time.second)} ${halfOfDay(time).toUpperCase()}`,
  R: (time) => `${pad(time.hour)}:${pad(time.minute)}`,
  S: (time) => pad(time.second),
  T: (time) => `${pad(time.hour)}:${pad(time.minute)}:${pad(time.second)}`,
  u: (time) => String(time.dayOfWeek),
  U: (time) => weekFrom(7, time),
  V: (time) => pad(time.weekOfYear ?? 0),
  w: (time) => String(time.dayOfWeek % 7),
  W: (time) => weekFrom(1, time),
  y: (time) => pad(time.year % 100),
  Y: (time) => String(time.year),
  Z: zoneName,
};

export const timeLetters = Object.keys(CONVERSIONS);

export function strftime(letter: string, time: number, timeZone: string): string {
  return own(CONVERSIONS, letter)?.(zoned(time, timeZone)) ?? '';
}
