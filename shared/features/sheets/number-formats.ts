/** A workbook stores a number, and keeps its currency, its leading zeros or that it is a date in a format. */

import type { Target } from '../../model/filter/columns.ts';
import { serialDate } from './dates.ts';
import type { Cell, Shown } from './grid.ts';
import { readAmount } from './numbers.ts';

/** Of the formats that every workbook has, by their ids. */
const BUILT_IN_DATES = /^(1[4-7]|22|2[7-9]|3[0-1]|36|5[0-8])$/;
const BUILT_IN_TIMES = /^(1[89]|2[01])$/;

/** Quoted text, `[$€-407]` and the like, and characters that are escaped or only take up room. */
const LITERALS = /"[^"]*"|\[[^\]]*\]|[\\_*]./g;

export type NumberFormat =
  | { type: 'plain' | 'date' | 'time' }
  | { type: 'padded'; digits: number }
  | { type: 'currency'; unit: string };

function currencyIn(code: string): string | undefined {
  const [forPositive = ''] = code.split(';');
  const bracketed = /\[\$([^\]-]+)/.exec(forPositive)?.[1];
  const unit = (bracketed ?? forPositive.replace(/\[[^\]]*\]|[_*].|["\\#0?,.]/g, '')).trim();
  const amount = readAmount(`${unit} 1`);
  return amount.readings.point ? amount.unit : undefined;
}

/** `code` is missing for a built-in format. Those that show a currency take the reader's own, and so name none. */
export function numberFormatOf(id: string, code: string | undefined): NumberFormat {
  if (code === undefined) {
    if (BUILT_IN_DATES.test(id)) return { type: 'date' };
    return { type: BUILT_IN_TIMES.test(id) ? 'time' : 'plain' };
  }
  const unit = currencyIn(code);
  if (unit) return { type: 'currency', unit };
  const pattern = code.replace(LITERALS, '');
  if (/[dy]/i.test(pattern)) return { type: 'date' };
  if (/h/i.test(pattern)) return { type: 'time' };
  return /^00+$/.test(code) ? { type: 'padded', digits: code.length } : { type: 'plain' };
}

export function shownBy(format: NumberFormat, number: number): Shown | undefined {
  if (format.type === 'currency') {
    // A fourth decimal keeps 1.234 from being read as thousands.
    const amount = /^-?\d{1,3}\.\d{3}$/.test(String(number)) ? `${number}0` : number;
    return { money: `${format.unit} ${amount}` };
  }
  if (format.type === 'padded' && Number.isSafeInteger(number) && number >= 0) {
    return { text: String(number).padStart(format.digits, '0') };
  }
  if (format.type === 'time' && number >= 0 && number < 1) {
    const [, time = '00:00:00'] = serialDate(number + 1)?.split('T') ?? [];
    return { text: time.replace(/:00$/, '') };
  }
  return undefined;
}

/** The cell as a column of this type should read it: with its currency for money, and as it is shown for text. */
export function cellFor({ field }: Target, cell: Cell, shown: Shown): Cell {
  if (field?.type === 'money') return shown.money ?? cell;
  const holdsText = !field || ['string', 'text', 'select'].includes(field.type);
  return holdsText ? (shown.text ?? cell) : cell;
}
