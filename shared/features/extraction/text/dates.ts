import { isCalendarDate } from '../../../model/values/dates.ts';
import { fold } from './layout.ts';

export type DateOrder = 'dayFirst' | 'monthFirst';

export interface DateInText {
  start: number;
  end: number;
  /** Both are the same unless day and month could be swapped. */
  dayFirst: string;
  monthFirst: string;
  /** The order that this date proves the document to use. */
  proves?: DateOrder;
}

const MONTHS = [
  'january januar janvier januari enero janner jan janv ene',
  'february februar fevrier februari febrero feb fevr fev',
  'march marz maerz mars maart marzo mar mrz mrt',
  'april avril abril apr avr abr',
  'may mai mei mayo',
  'june juni juin junio jun',
  'july juli juillet julio jul juil',
  'august aout augustus agosto aug ago',
  'september septembre septiembre setiembre sep sept',
  'october oktober octobre octubre oct okt',
  'november novembre noviembre nov',
  'december dezember decembre diciembre dec dez dic',
].map((names) => names.split(' '));

const MONTH = `(?<name>${MONTHS.flat().join('|')})(?![a-z])\\.?`;
const DAY = String.raw`(?<day>\d{1,2})(?:st|nd|rd|th|er|°)?`;
const YEAR = String.raw`(?<year>(?:19|20)\d\d|\d\d(?![:.,]\d))`;

const FORMS = [
  String.raw`(?<year>(?:19|20)\d\d)(?<mark>[-/.])(?<month>\d{1,2})\k<mark>(?<day>\d{1,2})`,
  String.raw`(?<first>\d{1,2}) ?(?<mark>[-/.]) ?(?<second>\d{1,2}) ?\k<mark> ?${YEAR}`,
  `${DAY}[-./ ]{0,2}(?:de |of )?${MONTH}[-,/ ]{0,2}(?:del? )?${YEAR}`,
  `${MONTH}[-/ ]?${DAY}(?: ?, ?|[-/ ])${YEAR}`,
].map(
  (form) => new RegExp(String.raw`(?<![\da-z]|\d[-/.])${form}(?:(?!\d|[-/]\d)|(?=[0-2]\d:[0-5]\d))`, 'g'),
);

function toDay(year: string, month: string | number, day: string): string | undefined {
  const fullYear = year.length === 4 ? year : `${Number(year) < 70 ? 20 : 19}${year}`;
  const date = `${fullYear}-${String(month).padStart(2, '0')}-${day.padStart(2, '0')}`;
  return isCalendarDate(date) ? date : undefined;
}

function readingsOf(
  parts: Record<string, string | undefined>,
): Omit<DateInText, 'start' | 'end'> | undefined {
  const { year = '', day = '', name = '', month, first, second } = parts;
  if (first === undefined || second === undefined) {
    const date = toDay(year, month ?? MONTHS.findIndex((names) => names.includes(name)) + 1, day);
    return date === undefined ? undefined : { dayFirst: date, monthFirst: date };
  }
  const dayFirst = toDay(year, second, first);
  const monthFirst = toDay(year, first, second);
  if (dayFirst && monthFirst) return { dayFirst, monthFirst };
  const only = dayFirst ?? monthFirst;
  if (only === undefined) return undefined;
  return { dayFirst: only, monthFirst: only, proves: dayFirst ? 'dayFirst' : 'monthFirst' };
}

export function datesIn(text: string): DateInText[] {
  const folded = fold(text);
  const found = FORMS.flatMap((form) => [...folded.matchAll(form)]).flatMap((match) => {
    const readings = readingsOf(match.groups ?? {});
    return readings ? [{ start: match.index, end: match.index + match[0].length, ...readings }] : [];
  });
  found.sort((one, other) => one.start - other.start);
  return found.filter((date, index) => date.start >= (found[index - 1]?.end ?? 0));
}
