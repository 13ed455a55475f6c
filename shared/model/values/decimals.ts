import { quote } from '../../util/text.ts';
import { BadValue } from './bad-value.ts';

/** Every decimal of up to 15 significant digits survives the trip through a double, and no longer one does. */
export const MAX_DIGITS = 15;

const DECIMAL = /^[+-]?(\d+\.?\d*|\.\d+)(e[+-]?\d{1,3})?$/i;
const SMALLEST = 1e-300;

export function significantDigits(decimal: string): number {
  const digits = decimal.replace(/e.*$/i, '').replace(/\D/g, '');
  const first = digits.search(/[1-9]/);
  let last = digits.length - 1;
  while (digits[last] === '0') last--;
  return first === -1 ? 0 : last - first + 1;
}

export function decimalPlaces(number: number): number {
  const [digits = '', exponent] = number.toExponential().split('e');
  return Math.max(0, (digits.split('.')[1] ?? '').length - Number(exponent));
}

function tooManyDigits(text: string): BadValue {
  const detail = `${quote(text)} has more than ${MAX_DIGITS} significant digits. Round it, or use a string field.`;
  return new BadValue('too_many_digits', detail);
}

/** Reads an exact decimal. Only the noise of binary arithmetic is rounded away. */
export function parseDecimal(input: unknown): number {
  const readable =
    typeof input === 'string' ? input.length < 400 && DECIMAL.test(input) : typeof input === 'number';
  if (!readable) throw new BadValue('wrong_type', `Expected a number, like 12.5, not ${quote(input)}.`);

  const number = Number(input);
  const exact = typeof input === 'string' || Number.isInteger(number);
  const digits = significantDigits(String(input));
  if (exact && digits > MAX_DIGITS) throw tooManyDigits(String(input));

  const rounded = Number(number.toPrecision(MAX_DIGITS));
  if (!Number.isFinite(rounded) || (digits > 0 && Math.abs(rounded) < SMALLEST)) {
    throw new BadValue('out_of_range', `${quote(String(input))} is not a number that can be stored.`);
  }
  // Adding zero turns -0 into 0.
  return rounded + 0;
}
