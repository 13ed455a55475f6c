// What follows a total: discounts, rounding and the payment. Each may confirm it, or lead to a later one.
import { amountsIn, nearly, sumOf } from '../text/amounts.ts';
import { withoutCurrencies } from '../text/currencies.ts';
import { type Candidate, doubted, type Sheet } from './candidates.ts';
import type { LabelledAmount } from './labelled-amounts.ts';

const CONFIRMED = 0.95;
const MOST_ROUNDING = 0.051;
const MOST_STEPS = 8;
const SUMS = ['gross', 'total', 'due', 'rounded', 'net'];

function same(one: number, other: number): boolean {
  return Math.abs(one - other) < 0.001;
}

function confirmed({ value, text }: { value: number; text: string }): Candidate<number> {
  return { value, text, confidence: CONFIRMED };
}

/** A later sum that the rows in between lead to. Deposits and payments lead to a remainder, which is no total. */
function laterSum(from: LabelledAmount, amounts: LabelledAmount[]): LabelledAmount | undefined {
  const following = amounts.filter(({ row }) => row > from.row).slice(0, MOST_STEPS);
  let reached = [from.value];
  for (const amount of following) {
    const { kind, value } = amount;
    if (SUMS.includes(kind) && !same(value, from.value) && reached.some((sum) => same(sum, value)))
      return amount;
    if (kind === 'paid' || kind === 'cash') return undefined;
    const steps: Record<string, number[]> = {
      less: [-Math.abs(value)],
      plus: [value],
      tax: [0, value],
      rounding: [value, -value],
    };
    reached = reached.flatMap((sum) => (steps[kind] ?? [0]).map((step) => sum + step));
  }
  return undefined;
}

/** The rounded sum often stands under the rounding without a label. */
function bareRoundedSum(
  total: number,
  amounts: LabelledAmount[],
  sheet: Sheet,
): Candidate<number> | undefined {
  const rounding = amounts.findLast(({ kind, value }) => kind === 'rounding' && value !== 0);
  const line = rounding && sheet.lines[rounding.row + 1];
  if (!rounding || !line || amounts.some(({ row, kind }) => row === rounding.row + 1 && kind !== 'rounding'))
    return undefined;
  const value = amountsIn(line.text, sheet.decimalMark).at(-1)?.value;
  const isRounded = value !== undefined && same(Math.abs(value - total), Math.abs(rounding.value));
  const isBare = !/\p{L}{12}/u.test(withoutCurrencies(line.text));
  return isRounded && isBare ? confirmed({ value, text: `${rounding.text}; ${line.text}` }) : undefined;
}

/** A larger sum further down is the total if it adds another sum to this one. An old balance is no part of it. */
function largerSum(total: Candidate<number>, amounts: LabelledAmount[]): Candidate<number> {
  const from = amounts.findLast(({ kind, value }) => SUMS.includes(kind) && same(value, total.value));
  const larger = amounts.findLast(
    ({ kind, value, row }) =>
      SUMS.includes(kind) && row > (from?.row ?? 0) && value > Math.abs(total.value) + MOST_ROUNDING,
  );
  if (!larger) return total;
  const added = amounts.filter(({ value }) => same(value, larger.value - total.value));
  if (added.some(({ kind }) => kind === 'other')) return total;
  return added.some(({ kind }) => SUMS.includes(kind)) ? confirmed(larger) : doubted(total);
}

/** Where no label says "total", the subtotal may still lead to a last sum. */
function sumAfterSubtotal(amounts: LabelledAmount[]): Candidate<number> | undefined {
  const subtotal = amounts.find(({ kind }) => kind === 'net');
  const later = subtotal && laterSum(subtotal, amounts);
  return later && later.value > subtotal.value ? confirmed(later) : undefined;
}

function finalSum(total: Candidate<number>, amounts: LabelledAmount[], sheet: Sheet): Candidate<number> {
  let sum = amounts.findLast(({ kind, value }) => SUMS.includes(kind) && same(value, total.value));
  let final = total;
  for (sum &&= laterSum(sum, amounts); sum; sum = laterSum(sum, amounts)) final = confirmed(sum);
  const rounded = amounts.findLast(({ kind }) => kind === 'rounded');
  if (rounded && !same(rounded.value, final.value) && Math.abs(rounded.value - final.value) < MOST_ROUNDING)
    return confirmed(rounded);
  return bareRoundedSum(final.value, amounts, sheet) ?? final;
}

/** Cash less change, in each way that the payments can be taken. */
function amountsPaid(amounts: LabelledAmount[]): number[] {
  const change = amounts.findLast(({ kind }) => kind === 'change');
  const payments = amounts.filter(({ kind, value }) => (kind === 'cash' || kind === 'paid') && value !== 0);
  if (!change || payments.length === 0) return [];
  const given = payments.map(({ value }) => Math.abs(value));
  return [...given, sumOf(given)]
    .map((sum) => sumOf([sum, -Math.abs(change.value)]))
    .filter((sum) => sum > 0);
}

/** An amount that is printed anywhere, and is what was paid. */
function printedAs(
  paid: number[],
  { lines, decimalMark }: Sheet,
  amounts: LabelledAmount[],
): Candidate<number> | undefined {
  const payments = new Set(
    amounts.filter(({ kind }) => ['cash', 'paid', 'change'].includes(kind)).map(({ row }) => row),
  );
  const printed = lines.flatMap(({ text }, row) =>
    payments.has(row)
      ? []
      : amountsIn(text, decimalMark).flatMap(({ value, isMoney }) => (isMoney ? [{ value, text }] : [])),
  );
  const found = printed.findLast(({ value }) => paid.some((sum) => same(sum, value)));
  return found && confirmed(found);
}

/** Follows a total to the sum to pay, and checks that against the payment. */
export function settle(
  found: Candidate<number> | undefined,
  amounts: LabelledAmount[],
  sheet: Sheet,
): Candidate<number> | undefined {
  const first = found ?? sumAfterSubtotal(amounts);
  const total = first && largerSum(finalSum(first, amounts, sheet), amounts);
  const paid = amountsPaid(amounts);
  if (paid.length === 0) {
    const last = amounts.findLast(({ kind }) => SUMS.includes(kind));
    const isPaidExactly = amounts.some(
      ({ kind, value, row }) =>
        last &&
        row > last.row &&
        (kind === 'cash' || kind === 'paid') &&
        value !== 0 &&
        same(value, last.value),
    );
    const isUnopposed = last && (!total || (same(total.value, last.value) && last.kind !== 'due'));
    return isPaidExactly && isUnopposed
      ? { ...confirmed(last), confidence: Math.max(0.88, total?.confidence ?? 0) }
      : total;
  }
  if (total && paid.some((sum) => same(sum, total.value)))
    return { ...total, confidence: Math.max(CONFIRMED, total.confidence) };

  const labelled = amounts.findLast(
    ({ kind, value }) => SUMS.includes(kind) && paid.some((sum) => same(sum, value)),
  );
  const isRounding = total && paid.some((sum) => Math.abs(sum - total.value) < MOST_ROUNDING);
  const isProven = (total?.confidence ?? 0) >= CONFIRMED;
  if (labelled && (isRounding || !isProven)) return confirmed(labelled);
  // The till has rounded, and has not printed the result.
  if (total && isRounding && paid.some((sum) => nearly(sum, Math.round(total.value * 20) / 20)))
    return confirmed(total);
  if (total && isProven) return labelled ? doubted(total) : total;
  const printed = printedAs(paid, sheet, amounts);
  // Against a labelled total, a match among the prices may be chance.
  if (printed) return total && total.confidence > 0.8 ? doubted(total) : printed;
  return total && doubted(total);
}
