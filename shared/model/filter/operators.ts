import { RE2JS } from 're2js';
import { isPlainObject, own } from '../../util/collections.ts';
import { messageOf } from '../../util/errors.ts';
import { quote, suggest } from '../../util/text.ts';
import { asEntry, BadFilter, resolvePart, type Target, wholeColumn } from './columns.ts';
import {
  and,
  type Check,
  type Column,
  type Logic,
  not,
  oneOf,
  or,
  type Some,
  some,
  type Test,
} from './condition.ts';
import { inAnyForm, isProse } from './forms.ts';
import { globPrefix, globToPattern, matchesPattern } from './glob.ts';
import { flag, list, Operand, type OperandContext } from './operand.ts';

function beyond(side: '<' | '>', input: unknown, operand: Operand): Check {
  if (operand.kind === 'date')
    return { op: side === '<' ? 'before' : 'after', period: operand.period(input) };
  return { op: side, value: operand.scalar(input) as string | number };
}

function notBeyond(side: '<' | '>', input: unknown, operand: Operand): Test {
  if (operand.kind === 'date') return not(beyond(side, input, operand));
  return { op: side === '<' ? '>=' : '<=', value: operand.scalar(input) as string | number };
}

function between(low: unknown, high: unknown, operand: Operand): Test {
  return and(notBeyond('<', low, operand), notBeyond('>', high, operand));
}

function among(inputs: unknown[], operand: Operand): Test {
  if (operand.kind === 'date') return or(...inputs.map((input) => between(input, input, operand)));
  return { op: 'in', values: inputs.flatMap((input) => operand.scalars(input)) };
}

function matching(pattern: string): Check {
  try {
    matchesPattern(pattern, '');
  } catch (error) {
    throw new BadFilter('invalid_pattern', `The pattern is not valid: ${messageOf(error)}.`);
  }
  return { op: 'matches', pattern };
}

/** The plain comparison rules out most files at a fraction of the pattern's cost. */
function globbing(glob: string): Test {
  const [text, pattern] = [globPrefix(glob), matching(globToPattern(glob))];
  return text === '' ? pattern : and<Check>({ op: 'startsWith', text }, pattern);
}

interface Operator {
  kinds: Column['kind'][];
  test(input: unknown, operand: Operand): Test;
}

const EQUATABLE: Column['kind'][] = ['text', 'number', 'date', 'boolean'];
const ORDERED: Column['kind'][] = ['text', 'number', 'date'];

const operators: Record<string, Operator> = {
  _eq: { kinds: EQUATABLE, test: (input, operand) => among([input], operand) },
  _in: { kinds: EQUATABLE, test: (input, operand) => among(list(input), operand) },
  _lt: { kinds: ORDERED, test: (input, operand) => beyond('<', input, operand) },
  _gt: { kinds: ORDERED, test: (input, operand) => beyond('>', input, operand) },
  _lte: { kinds: ORDERED, test: (input, operand) => notBeyond('>', input, operand) },
  _gte: { kinds: ORDERED, test: (input, operand) => notBeyond('<', input, operand) },
  _between: {
    kinds: ORDERED,
    test(input, operand) {
      const [low, high, ...rest] = list(input);
      if (high === undefined || rest.length > 0) throw new BadFilter('wrong_type', 'Expected [low, high].');
      return between(low, high, operand);
    },
  },
  _contains: { kinds: ['text'], test: (input, operand) => ({ op: 'contains', text: operand.text(input) }) },
  _starts_with: {
    kinds: ['text'],
    test: (input, operand) => ({ op: 'startsWith', text: operand.text(input) }),
  },
  _ends_with: { kinds: ['text'], test: (input, operand) => ({ op: 'endsWith', text: operand.text(input) }) },
  _icontains: {
    kinds: ['text'],
    test: (input, operand) => ({ op: 'occurs', pattern: `(?i)${RE2JS.quote(operand.text(input))}` }),
  },
  _near: { kinds: ['object'], test: (input, operand) => operand.circle(input) },
  _glob: { kinds: ['text'], test: (input, operand) => globbing(operand.text(input)) },
};

/** Each is the exact complement of another, so it holds for unset values too. */
const complements: Record<string, string> = {
  _neq: '_eq',
  _nin: '_in',
  _nbetween: '_between',
  _ncontains: '_contains',
  _nstarts_with: '_starts_with',
  _nends_with: '_ends_with',
  _null: '_nnull',
};

export function applyOperator(
  target: Target,
  name: string,
  input: unknown,
  context: OperandContext,
): Logic<Some> {
  const positive = own(complements, name) ?? name;
  const holds = applyPositive(target, { name, positive }, input, context);
  return positive === name ? holds : not(holds);
}

const FROM_THE_START = ['_eq', '_in', '_starts_with', '_glob'];

/** A leading slash means the share's root. A key in the bucket can begin with one too, so both are meant. */
function readingsOfPath(input: unknown): unknown[] {
  return typeof input === 'string' && input.startsWith('/') ? [input, input.replace(/^\/+/, '')] : [input];
}

function applyPositive(
  target: Target,
  { name, positive }: { name: string; positive: string },
  input: unknown,
  context: OperandContext,
): Logic<Some> {
  if (positive === '_nnull') return flag(input) ? some(target.column) : not(some(target.column));

  const operator = own(operators, positive);
  if (!operator) {
    const known = [...Object.keys(operators), ...Object.keys(complements), '_nnull', '_some', '_all'];
    throw new BadFilter('unknown_operator', `There is no operator ${quote(name)}.${suggest(name, known)}`);
  }
  const type = target.field?.type ?? target.column.kind;
  if (!operator.kinds.includes(target.column.kind) || (positive === '_near' && type !== 'location')) {
    throw new BadFilter('wrong_operator', `${name} does not apply to a ${type}.`);
  }
  const operand = new Operand(target, context);
  if (target.name === '$path' && FROM_THE_START.includes(positive)) {
    const inputs = positive === '_in' ? [list(input).flatMap(readingsOfPath)] : readingsOfPath(input);
    return or(...inputs.map((one) => some(target.column, operator.test(one, operand))));
  }
  const currencies = type === 'money' ? [input].flat().map(currencyOf) : [];
  if (currencies.every((currency) => currency === undefined)) {
    const test = operator.test(input, operand);
    return some(target.column, isProse(target.column) || positive === '_icontains' ? inAnyForm(test) : test);
  }
  if (positive === '_in') return or(...list(input).map((one) => applyOperator(target, '_eq', one, context)));

  const [currency = '', other] = new Set(currencies.filter((named) => named !== undefined));
  if (other)
    throw new BadFilter('invalid_currency', `A range has one currency, not ${currency} and ${other}.`);
  return inCurrency(target, currency, operator.test(input, operand));
}

function currencyOf(input: unknown): string | undefined {
  if (!isPlainObject(input) || input.currency === undefined) return undefined;
  if (typeof input.currency === 'string' && /^[a-z]{3}$/i.test(input.currency))
    return input.currency.toUpperCase();
  throw new BadFilter(
    'invalid_currency',
    `Use a three-letter currency, like "EUR", not ${quote(input.currency)}.`,
  );
}

/** The amount and the currency must be those of one entry. */
function inCurrency(target: Target, currency: string, amountTest: Test): Logic<Some> {
  const both = (money: Target): Logic<Some> =>
    and(oneOf(resolvePart(money, 'currency').column, [currency]), some(money.column, amountTest));
  return target.column.multiple ? some(wholeColumn(target), both(asEntry(target))) : both(target);
}
