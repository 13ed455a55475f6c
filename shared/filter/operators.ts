import { RE2JS } from 're2js';
import { messageOf } from '../errors.ts';
import { parseDecimal } from '../schema/decimals.ts';
import { BadValue } from '../schema/types/field-type.ts';
import { optionKey } from '../schema/types/select.ts';
import { own } from '../util/collections.ts';
import { quote, suggest } from '../util/text.ts';
import { BadFilter, type Target } from './columns.ts';
import {
  type Check,
  type Column,
  type Condition,
  not,
  or,
  type Period,
  type Scalar,
  some,
  type Test,
} from './condition.ts';
import { globToPattern, matchesPattern } from './glob.ts';
import { readPeriod } from './periods.ts';

const MAX_LIST = 1000;
const MAX_TEXT = 2048;

export interface OperandContext {
  timeZone: string;
}

/** Reads what follows an operator, as the type of the field. */
class Operand {
  readonly #target: Target;
  readonly #context: OperandContext;

  constructor(target: Target, context: OperandContext) {
    this.#target = target;
    this.#context = context;
  }

  get kind(): Column['kind'] {
    return this.#target.column.kind;
  }

  text(input: unknown): string {
    if (typeof input === 'string' && input.length <= MAX_TEXT) return input;
    throw new BadFilter('wrong_type', `Expected text of up to ${MAX_TEXT} characters, not ${quote(input)}.`);
  }

  period(input: unknown): Period {
    const period = typeof input === 'string' ? readPeriod(input, this.#context.timeZone) : undefined;
    if (period) return period;
    throw new BadFilter(
      'invalid_date',
      `Expected a date that exists, like "2026-03-31", not ${quote(input)}.`,
    );
  }

  scalar(input: unknown): Scalar {
    if (this.kind === 'number') return this.#number(input);
    if (this.kind === 'boolean') return flag(input);
    const { field, name } = this.#target;
    if (field?.type === 'select') return optionKey(field, this.text(input));
    return name === '$extension' ? this.text(input).replace(/^\./, '').toLowerCase() : this.text(input);
  }

  #number(input: unknown): number {
    try {
      return parseDecimal(input);
    } catch (error) {
      throw error instanceof BadValue ? new BadFilter(error.code, error.message) : error;
    }
  }
}

function flag(input: unknown): boolean {
  if (typeof input === 'boolean') return input;
  throw new BadFilter('wrong_type', `Expected true or false, not ${quote(input)}.`);
}

function list(input: unknown): unknown[] {
  if (Array.isArray(input) && input.length <= MAX_LIST) return input;
  throw new BadFilter('wrong_type', `Expected an array of up to ${MAX_LIST} values, not ${quote(input)}.`);
}

function beyond(side: '<' | '>', input: unknown, operand: Operand): Check {
  if (operand.kind === 'date')
    return { op: side === '<' ? 'before' : 'after', period: operand.period(input) };
  return { op: side, value: operand.scalar(input) as string | number };
}

function between(low: unknown, high: unknown, operand: Operand): Test {
  return not(or(beyond('<', low, operand), beyond('>', high, operand)));
}

function among(inputs: unknown[], operand: Operand): Test {
  if (operand.kind === 'date') return or(...inputs.map((input) => between(input, input, operand)));
  return { op: 'in', values: inputs.map((input) => operand.scalar(input)) };
}

function matching(pattern: string): Check {
  try {
    matchesPattern(pattern, '');
  } catch (error) {
    throw new BadFilter('invalid_pattern', `The pattern is not valid: ${messageOf(error)}.`);
  }
  return { op: 'matches', pattern };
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
  _lte: { kinds: ORDERED, test: (input, operand) => not(beyond('>', input, operand)) },
  _gte: { kinds: ORDERED, test: (input, operand) => not(beyond('<', input, operand)) },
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
    test: (input, operand) => matching(`(?is).*${RE2JS.quote(operand.text(input))}.*`),
  },
  _glob: { kinds: ['text'], test: (input, operand) => matching(globToPattern(operand.text(input))) },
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
): Condition {
  const positive = own(complements, name);
  if (positive) return not(applyOperator(target, positive, input, context));
  if (name === '_nnull') return flag(input) ? some(target.column) : not(some(target.column));

  const operator = own(operators, name);
  if (!operator) {
    const known = [...Object.keys(operators), ...Object.keys(complements), '_nnull'];
    throw new BadFilter('unknown_operator', `There is no operator ${quote(name)}.${suggest(name, known)}`);
  }
  if (!operator.kinds.includes(target.column.kind)) {
    throw new BadFilter(
      'wrong_operator',
      `${name} does not apply to a ${target.field?.type ?? target.column.kind}.`,
    );
  }
  return some(target.column, operator.test(input, new Operand(target, context)));
}
