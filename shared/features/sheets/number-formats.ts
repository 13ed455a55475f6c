/** A workbook stores a number, and keeps in a format that it is a date, a code or an amount in a currency. */

import { SSF } from '@e965/xlsx';
import lcid from 'lcid';
import { MAX_DIGITS } from '../../model/values/decimals.ts';
import type { Figure } from './grid.ts';
import { decimalStyleOf } from './readings.ts';

/** Quoted text, `[$€-407]` and the like, and characters that are escaped or only take up room. */
const LITERALS = /"[^"]*"|\[[^\]]*\]|[\\_*]./g;

/** Excel shows these in the reader's own way, so no text of them is the right one. */
const READERS_DATES = /^(m\/d\/yy( h:mm)?|\[\$-(F800|x-sysdate)\].*)$/;

export function isPlainFormat(format: string): boolean {
  return /^(General|Standard|@)$/i.test(format);
}

export function isDateFormat(format: string): boolean {
  return /[dy]|mmm/i.test(format.replace(LITERALS, ''));
}

/** The locale in `[$€-407]` or `[$€-de-DE]`. One that is named and not known is `und`. */
function localeIn(format: string): string | undefined {
  const name = /\[\$[^\]-]*-([^\],]+)/.exec(format)?.[1];
  if (name === undefined || !/^[0-9a-f]+$/i.test(name)) return name;
  // Higher digits choose a calendar and numerals.
  return lcid.from(Number.parseInt(name.slice(-4), 16))?.replaceAll('_', '-') ?? 'und';
}

export interface Marks {
  /** What the format declares to be the currency's sign, and whose sign it is. */
  sign?: string;
  locale?: string;
  /** Any other text that it puts beside the digits. */
  text: string;
}

export function marksOf({ format, text = '', currency, signLocale }: Figure): Marks {
  if (format === undefined)
    return { sign: currency, locale: signLocale, text: text.replace(/\dE[+-]?\d/i, '') };
  const [forPositive = ''] = /^("[^"]*"|\\.|[^;])*/.exec(format) ?? [];
  const sign = /\[\$([^\]-]+)/.exec(forPositive)?.[1]?.trim();
  const shown = forPositive.replace(/"([^"]*)"|\\(.)|\[[^\]]*\]|[_*].|General|E[+-]/gi, '$1$2');
  return { sign, locale: sign && localeIn(forPositive), text: shown };
}

/** The library knows only English names, and takes a dot in a date for a decimal point. */
function dateFormatFor(format: string, date: string, locale: string | undefined): string {
  const language = localeIn(format) ?? locale ?? 'en';
  const named = (token: string): string => {
    const part = /m/i.test(token) ? 'month' : 'weekday';
    const options = { [part]: token.length === 3 ? 'short' : 'long', timeZone: 'UTC' } as const;
    const name = new Intl.DateTimeFormat([language, 'en'], options).format(new Date(date.slice(0, 10)));
    return `"${name.replace(/\.$/, '')}"`;
  };
  return format.replace(/"[^"]*"|\[[^\]]*\]|\\.|(\.(?!0))|(m{3,4}|d{3,4})/gi, (whole, dot, token) => {
    if (token) return named(token);
    return dot ? '\\.' : whole;
  });
}

/** The library fails on a percent sign that stands apart, on bare letters, and on text beside `General`. */
function numberText(format: string, value: number): string {
  const pattern = format.replace(LITERALS, '');
  const isTime = /[hs]/i.test(pattern) || /\[(h+|m+|s+)\]/i.test(format);
  if (isTime) return SSF.format(format, value);
  const scaled = pattern.includes('%') ? Number((value * 100).toPrecision(MAX_DIGITS)) : value;
  const quoted = format.replace(
    /"[^"]*"|\[[^\]]*\]|[\\_*].|E[+-]|(General)|([%\p{L}])/giu,
    (whole, general, letter) => {
      if (general) return `"${Math.abs(value)}"`;
      return letter ? `"${letter}"` : whole;
    },
  );
  const lacksSign = value < 0 && /General/i.test(pattern) && !pattern.includes(';');
  return lacksSign ? `-${SSF.format(quoted, -scaled)}` : SSF.format(quoted, scaled);
}

function withSeparatorsOf(locale: string, text: string): string {
  if (decimalStyleOf(locale) === 'point') return text;
  const group = new Intl.NumberFormat(locale).formatToParts(1e6).find(({ type }) => type === 'group');
  return text.replace(/(?<=\d)[.,](?=\d)/g, (mark) => (mark === '.' ? ',' : (group?.value ?? '.')));
}

function formatted({ value, format = 'General', date }: Figure, locale: string | undefined): string {
  if (date && READERS_DATES.test(format)) return date;
  if (date) return SSF.format(dateFormatFor(format, date, locale), value);
  const text = numberText(format, value);
  const hasOwnMarks = (format.match(LITERALS) ?? []).some((literal) => /[.,]/.test(literal));
  return locale && !hasOwnMarks ? withSeparatorsOf(locale, text) : text;
}

/** What the sheet shows, or nothing if its format cannot be worked out. */
export function shownText(figure: Figure, locale?: string): string | undefined {
  // A long number that does not fit its column still has all its digits.
  if (figure.text !== undefined)
    return /^-?[\d.,]+E[+-]\d+$/.test(figure.text) ? String(figure.value) : figure.text;
  try {
    return formatted(figure, locale).trim();
  } catch {
    return undefined;
  }
}
