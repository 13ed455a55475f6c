import type { FieldOf } from '../../contract/fields.ts';
import { isPlainObject } from '../../util/collections.ts';
import type { Fault } from '../../util/errors.ts';
import { listSome, quote } from '../../util/text.ts';
import { BadValue } from '../values/bad-value.ts';
import { decimalPlaces, parseDecimal } from '../values/decimals.ts';
import type { FieldType, Misfit } from './field-type.ts';

type AmountRules = FieldOf<'number' | 'money'>;

function checkAmount(amount: number, { min, max, decimals, allowed }: AmountRules): Misfit | undefined {
  if (allowed && !allowed.includes(amount)) {
    return {
      code: 'not_allowed',
      detail: `${amount} is not allowed. Use one of: ${listSome(allowed.map(String))}.`,
    };
  }
  if (min !== undefined && amount < min)
    return { code: 'out_of_range', detail: `Use at least ${min}, not ${amount}.` };
  if (max !== undefined && amount > max)
    return { code: 'out_of_range', detail: `Use at most ${max}, not ${amount}.` };
  if (decimals !== undefined && decimalPlaces(amount) > decimals) {
    return { code: 'too_many_decimals', detail: `Use at most ${decimals} decimal places, not ${amount}.` };
  }
  return undefined;
}

function validateAmounts(field: AmountRules): Fault[] {
  if (field.min !== undefined && field.max !== undefined && field.min > field.max) {
    return [
      { field: 'min', code: 'invalid_range', detail: `min (${field.min}) is above max (${field.max}).` },
    ];
  }
  return (field.allowed ?? [])
    .flatMap((amount) => checkAmount(amount, { ...field, allowed: undefined }) ?? [])
    .map((fault) => ({ ...fault, field: 'allowed' }));
}

function amountSchema({ min, max, allowed, decimals }: AmountRules): Record<string, unknown> {
  return { type: 'number', minimum: min, maximum: max, enum: allowed, decimals };
}

export const numberType: FieldType<FieldOf<'number'>, number> = {
  parse: parseDecimal,
  check: checkAmount,
  validate: validateAmounts,
  jsonSchema: amountSchema,
};

export type Money = { amount: number } | { amount: number; currency: string };

export const moneyType: FieldType<FieldOf<'money'>, Money> = {
  parse(input, field) {
    const { amount, currency = field.currency, ...rest } = isPlainObject(input) ? input : { amount: input };
    const [unknown] = Object.keys(rest);
    if (unknown !== undefined || amount === undefined) {
      throw new BadValue(
        'wrong_type',
        `Expected { "amount": 12.5, "currency": "EUR" }, not ${quote(input)}.`,
      );
    }
    if (currency === undefined) return { amount: parseDecimal(amount) };
    if (typeof currency !== 'string' || !/^[A-Za-z]{3}$/.test(currency)) {
      throw new BadValue(
        'invalid_currency',
        `Use a three-letter currency, like "EUR", not ${quote(currency)}.`,
      );
    }
    return { amount: parseDecimal(amount), currency: currency.toUpperCase() };
  },
  check: (entry, field) => checkAmount(entry.amount, field),
  validate: validateAmounts,
  jsonSchema: (field) => ({
    type: 'object',
    properties: {
      amount: amountSchema(field),
      currency: { type: 'string', pattern: '^[A-Z]{3}$', default: field.currency },
    },
    required: ['amount'],
  }),
};
