import { isPlainObject } from '../../util/collections.ts';
import { quote } from '../../util/text.ts';
import { optionKey } from '../field-types/select.ts';
import { BadValue } from '../values/bad-value.ts';
import { parseDecimal } from '../values/decimals.ts';
import { BadFilter, type Target } from './columns.ts';
import type { Check, Column, Condition, Period, Scalar } from './condition.ts';
import { readPeriod } from './periods.ts';
import { variablePeriod } from './variables.ts';

const MAX_LIST = 1000;
const MAX_TEXT = 2048;

/** Who sends a filter, and when. */
export interface Asker {
  now: number;
  user: string | null;
  /** As a delegate field names them: `group:KEY`. */
  groups: string[];
  /** Holds for the files that show this asker a flag, or one with any of these codes. */
  flagged(codes?: string[]): Condition;
}

export interface OperandContext {
  timeZone: string;
  /** Without one, a filter can only depend on the file itself. */
  asker?: Asker;
}

export function requireAsker({ asker }: OperandContext, name: string): Asker {
  if (asker) return asker;
  throw new BadFilter('not_allowed', `${name} cannot be used here: a match must depend on the file alone.`);
}

export function flag(input: unknown): boolean {
  if (typeof input === 'boolean') return input;
  throw new BadFilter('wrong_type', `Expected true or false, not ${quote(input)}.`);
}

export function list(input: unknown): unknown[] {
  if (Array.isArray(input) && input.length <= MAX_LIST) return input;
  throw new BadFilter('wrong_type', `Expected an array of up to ${MAX_LIST} values, not ${quote(input)}.`);
}

/** Reads what follows an operator, as the type of the field. */
export class Operand {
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
    if (typeof input === 'string' && input.length <= MAX_TEXT) return input.toWellFormed();
    const hint = input === null ? ' Use _null for unset values.' : '';
    throw new BadFilter(
      'wrong_type',
      `Expected text of up to ${MAX_TEXT} characters, not ${quote(input)}.${hint}`,
    );
  }

  period(input: unknown): Period {
    const { timeZone } = this.#context;
    if (typeof input === 'string' && input.startsWith('$')) {
      return variablePeriod(input, requireAsker(this.#context, quote(input)).now, timeZone);
    }
    const period = typeof input === 'string' ? readPeriod(input, timeZone) : undefined;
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
    if (name === '$extension') return this.text(input).replace(/^\./, '').toLowerCase();
    return name.endsWith('.currency') && field?.name === 'currency'
      ? this.text(input).toUpperCase()
      : this.text(input);
  }

  /** The values that an operand of `_eq` or `_in` stands for. */
  scalars(input: unknown): Scalar[] {
    if (this.kind !== 'text' || (input !== '$CURRENT_USER' && input !== '$CURRENT_GROUPS')) {
      return [this.scalar(input)];
    }
    const { user, groups } = requireAsker(this.#context, input);
    const subjects = input === '$CURRENT_GROUPS' ? groups : user === null ? [] : [`user:${user}`];
    return this.#target.field?.type === 'delegate'
      ? subjects
      : subjects.map((subject) => subject.replace(/^\w+:/, ''));
  }

  circle(input: unknown): Check {
    const { lat, lng, km, ...rest } = isPlainObject(input) ? input : {};
    if (
      typeof lat !== 'number' ||
      typeof lng !== 'number' ||
      typeof km !== 'number' ||
      Object.keys(rest).length > 0
    ) {
      throw new BadFilter(
        'wrong_type',
        `Expected { "lat": 52.5, "lng": 13.4, "km": 10 }, not ${quote(input)}.`,
      );
    }
    if (Math.abs(lat) > 90 || Math.abs(lng) > 180 || km < 0 || !Number.isFinite(km)) {
      throw new BadFilter('out_of_range', 'Use a lat from -90 to 90, a lng from -180 to 180, and km from 0.');
    }
    return { op: 'near', lat, lng, km };
  }

  #number(input: unknown): number {
    const isMoney = this.#target.field?.type === 'money' && isPlainObject(input);
    try {
      return parseDecimal(isMoney ? input.amount : input);
    } catch (error) {
      throw error instanceof BadValue ? new BadFilter(error.code, error.message) : error;
    }
  }
}
