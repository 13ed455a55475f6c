import type { FieldDefinition } from '../../contract/fields.ts';
import { isPlainObject } from '../../util/collections.ts';
import { type Fault, invalid, invalidField } from '../../util/errors.ts';
import { quote } from '../../util/text.ts';
import {
  asEntry,
  BadFilter,
  partsOf,
  resolvePart,
  resolveTarget,
  type Target,
  wholeColumn,
} from './columns.ts';
import { and, type Condition, not, or, some, type Test } from './condition.ts';
import { applyFlagOperator } from './flag-operators.ts';
import type { OperandContext } from './operand.ts';
import { applyOperator } from './operators.ts';

const MAX_LEVELS = 10;
const MAX_CONDITIONS = 100;

export interface FilterContext extends OperandContext {
  /** The fields that exist for whoever wrote the filter. */
  fields: ReadonlyMap<string, FieldDefinition>;
}

/** Checks a filter against the fields, and throws with every fault that it found. */
export function parseFilter(filter: unknown, context: FilterContext): Condition {
  const parser = new Parser(context);
  return parser.checked(parser.group('filter', filter, 1));
}

/** A filter on one entry of a field, as `_some` takes it. It may also call the entry by the field's key. */
export function parseEntryFilter(filter: unknown, target: Target, context: FilterContext): Test {
  const parser = new Parser(context);
  return parser.checked(parser.group(target.name, filter, 1, asEntry(target))) as Test;
}

class Parser {
  readonly #faults: Fault[] = [];
  readonly #context: FilterContext;
  #conditions = 0;

  constructor(context: FilterContext) {
    this.#context = context;
  }

  checked(condition: Condition): Condition {
    if (this.#faults.length > 0) throw invalid('invalid_filter', this.#faults);
    return condition;
  }

  /** Without a `target` the keys are fields. With one they are its operators and its parts. */
  group(name: string, filter: unknown, level: number, target?: Target): Condition {
    if (level > MAX_LEVELS)
      throw invalidField('filter', 'too_deep', `A filter has at most ${MAX_LEVELS} levels.`);
    return this.#noting(name, () => {
      if (!isPlainObject(filter))
        throw new BadFilter('wrong_type', `Expected an object, not ${quote(filter)}.`);
      if (Object.keys(filter).length === 0) this.#count();
      const parts = Object.entries(filter).map(([key, input]) =>
        this.#noting(target?.name ?? key, () => this.#part(key, input, level, target)),
      );
      return and(...parts);
    });
  }

  #part(key: string, input: unknown, level: number, target: Target | undefined): Condition {
    const name = target?.name ?? key;
    if (key === '_not') return not(this.group(name, input, level + 1, target));
    if (key === '_and' || key === '_or') {
      if (!Array.isArray(input))
        throw new BadFilter('wrong_type', `Expected an array of filters, not ${quote(input)}.`);
      if (input.length === 0) this.#count();
      return (key === '_and' ? and : or)(
        ...input.map((filter) => this.group(name, filter, level + 1, target)),
      );
    }
    if (target) return this.#within(target, key, input, level);
    if (key === '$flagged' || key === '$flags') {
      const conditions = Object.entries(operatorsIn(input)).map(([operator, operand]) => {
        this.#count();
        return applyFlagOperator(key, operator, operand, this.#context);
      });
      return and(...conditions);
    }
    const field = resolveTarget(key, this.#context.fields);
    return this.group(key, operatorsIn(input), level, field);
  }

  #within(target: Target, key: string, input: unknown, level: number): Condition {
    if (key === '_some' || key === '_all') {
      const entries = wholeColumn(target);
      const test = this.group(target.name, input, level + 1, asEntry(target)) as Test;
      return key === '_some' ? some(entries, test) : and(some(entries), not(some(entries, not(test))));
    }
    if (key === target.name) return this.group(key, operatorsIn(input), level + 1, target);
    if (key.startsWith('_') || partsOf(target).length === 0) {
      this.#count();
      return applyOperator(target, key, input, this.#context);
    }
    const part = resolvePart(
      target,
      key.startsWith(`${target.name}.`) ? key.slice(target.name.length + 1) : key,
    );
    return this.#noting(part.name, () => this.group(part.name, operatorsIn(input), level, part));
  }

  #count(): void {
    if (++this.#conditions > MAX_CONDITIONS) {
      throw invalidField(
        'filter',
        'too_many_conditions',
        `A filter has at most ${MAX_CONDITIONS} conditions.`,
      );
    }
  }

  /** Notes a fault and carries on, so that one answer lists them all. */
  #noting(field: string, parse: () => Condition): Condition {
    const counted = this.#conditions;
    try {
      return parse();
    } catch (error) {
      if (!(error instanceof BadFilter)) throw error;
      if (this.#conditions === counted) this.#count();
      this.#faults.push({ field, code: error.code, detail: error.message });
      return and();
    }
  }
}

function operatorsIn(input: unknown): Record<string, unknown> {
  if (isPlainObject(input) && Object.keys(input).length > 0) return input;
  throw new BadFilter('wrong_type', `Expected operators, like { "_eq": ${quote(input)} }.`);
}
