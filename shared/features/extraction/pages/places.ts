import type { Sheet } from '../invoice/candidates.ts';
import type { PrintedKind } from '../names.ts';
import { amountsIn } from '../text/amounts.ts';
import { datesIn } from '../text/dates.ts';
import { fold, type Spot } from '../text/layout.ts';

/** A range of a cell's text. */
export interface Place {
  spot: Spot;
  start: number;
  end: number;
}

/** An amount or a date on a page, with each value that it may stand for. */
export interface Figure extends Place {
  values: (number | string)[];
}

export function figuresIn(spot: Spot, kind: Exclude<PrintedKind, 'text'>, { decimalMark }: Sheet): Figure[] {
  const dates = datesIn(spot.cell.text);
  if (kind === 'day')
    return dates.map(({ start, end, dayFirst, monthFirst }) => ({
      spot,
      start,
      end,
      values: [dayFirst, monthFirst],
    }));
  return amountsIn(spot.cell.text, decimalMark)
    .filter(({ start }) => !dates.some((date) => start >= date.start && start < date.end))
    .map(({ start, end, value }) => ({ spot, start, end, values: [value] }));
}

/** Where whole words spell this text, whatever their case, accents and spaces. */
function placesOfText({ spots }: Sheet, text: string): Place[] {
  const letters = [...fold(text).replace(/\s/g, '')].map((letter) =>
    letter.replace(/[\\^$.*+?()[\]{}|]/, '\\$&'),
  );
  if (letters.length === 0 || letters.length > 400) return [];
  const pattern = new RegExp(`(?<![\\p{L}\\d])${letters.join(' ?')}(?![\\p{L}\\d]|[.,/-]\\d)`, 'gu');
  return spots.flatMap((spot) =>
    [...fold(spot.cell.text).matchAll(pattern)].map(({ 0: found, index }) => ({
      spot,
      start: index,
      end: index + found.length,
    })),
  );
}

/** Every place where a value stands. A sign does not count, and a month stands for each of its days. */
export function placesOf(sheet: Sheet, kind: PrintedKind, value: unknown): Place[] {
  if (kind === 'text') return placesOfText(sheet, String(value));
  const fits = (found: number | string): boolean =>
    typeof found === 'number'
      ? Math.abs(found) === Math.abs(Number(value))
      : found.startsWith(String(value).slice(0, 10));
  return sheet.spots
    .flatMap((spot) => figuresIn(spot, kind, sheet))
    .filter(({ values }) => values.some(fits));
}
