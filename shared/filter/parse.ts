import type { FieldDefinition } from '../contract/fields.ts';
import { type Fault, invalid, invalidField } from '../errors.ts';
import { isPlainObject } from '../util/collections.ts';
import { quote } from '../util/text.ts';
import { BadFilter, resolveTarget } from './columns.ts';
import { and, type Condition, not, or } from './condition.ts';
import { applyOperator, type OperandContext } from './operators.ts';

const MAX_LEVELS = 10;
const MAX_CONDITIONS = 100;

export interface FilterContext extends OperandContext {
  /** The fields that exist for whoever wrote the filter. */
  fields: ReadonlyMap<string, FieldDefinition>;
}

/** Checks a filter against the fields, and throws with every fault that it found. */
export function parseFilter(filter: unknown, context: FilterContext): Condition {
  const parser = new Parser(context);
  const condition = parser.group('filter', filter, 1);
  if (parser.faults.length > 0) throw invalid('invalid_filter', parser.faults);
  return condition;
}

class Parser {
  readonly faults: Fault[] = [];
  readonly #context: FilterContext;
  #conditions = 0;

  constructor(context: FilterContext) {
    this.#context = context;
  }

  group(name: string, filter: unknown, level: number): Condition {
    if (level > MAX_LEVELS)
      throw invalidField('filter', 'too_deep', `A filter has at most ${MAX_LEVELS} levels.`);
    return this.#noting(name, () => {
      if (!isPlainObject(filter))
        throw new BadFilter('wrong_type', `Expected an object, not ${quote(filter)}.`);
      if (Object.keys(filter).length === 0) this.#count();
      return and(
        ...Object.entries(filter).map(([key, part]) => this.#noting(key, () => this.#part(key, part, level))),
      );
    });
  }

  #part(key: string, part: unknown, level: number): Condition {
    if (key === '_not') return not(this.group(key, part, level + 1));
    if (key === '_and' || key === '_or') {
      if (!Array.isArray(part))
        throw new BadFilter('wrong_type', `Expected an array of filters, not ${quote(part)}.`);
      return (key === '_and' ? and : or)(...part.map((filter) => this.group(key, filter, level + 1)));
    }

    const target = resolveTarget(key, this.#context.fields);
    if (!isPlainObject(part) || Object.keys(part).length === 0) {
      throw new BadFilter('wrong_type', `Expected operators, like { "_eq": ${quote(part)} }.`);
    }
    const conditions = Object.entries(part).map(([operator, input]) => {
      this.#count();
      return this.#noting(key, () => applyOperator(target, operator, input, this.#context));
    });
    return and(...conditions);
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
    try {
      return parse();
    } catch (error) {
      if (!(error instanceof BadFilter)) throw error;
      this.#count();
      this.faults.push({ field, code: error.code, detail: error.message });
      return and();
    }
  }
}
