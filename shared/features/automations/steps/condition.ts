import type { Filter } from '../../../contract/filter.ts';
import type { StepOf } from '../../../contract/steps.ts';
import type { Viewer } from '../../../model/access/viewer.ts';
import type { Fault } from '../../../util/errors.ts';
import { fault } from '../faults.ts';
import { filterFaults, passesFilter } from '../filters.ts';
import type { StepContext } from '../runs/step-context.ts';
import { Halt, type StepType } from '../runs/step-type.ts';
import { evaluate, expressionFaults, isTemplate, renderValue, templateFaults } from '../text/templates.ts';

/** A filter that has templates in it can be checked only when it runs. */
export function conditionFaults(
  field: string,
  condition: string | Filter | undefined,
  viewer: Viewer,
): Fault[] {
  if (typeof condition === 'string') return expressionFaults(field, condition);
  return isTemplate(condition) ? templateFaults(field, condition) : filterFaults(condition, viewer);
}

/** Tests an expression, or a filter on the run's file as it is now. */
export async function holds(condition: string | Filter, context: StepContext): Promise<boolean> {
  if (typeof condition === 'string') return Boolean(evaluate(condition, await context.scope()));
  const file = await context.file();
  const filter = isTemplate(condition) ? renderValue(condition, await context.scope(file)) : condition;
  return passesFilter(context.viewer, filter as Filter, file);
}

export const condition: StepType<StepOf<'condition'>> = {
  mayBlock: true,

  validate({ filter, expression }, viewer) {
    if (!filter && !expression) return [fault('filter', 'Give a filter, an expression or both.', 'required')];
    return [
      ...conditionFaults('filter', filter, viewer),
      ...conditionFaults('expression', expression, viewer),
    ];
  },

  async run({ filter, expression }, context) {
    for (const part of [filter, expression]) {
      if (part !== undefined && !(await holds(part, context))) return new Halt(false);
    }
    return true;
  },
};
