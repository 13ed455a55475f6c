import type { Step, StepOf } from '../../contract/automations.ts';
import { setFields } from './set-fields.ts';
import type { StepType } from './step-type.ts';

const stepTypes: { [T in Step['type']]: StepType<StepOf<T>> } = { setFields };

export function stepTypeOf(step: Step): StepType<Step> {
  return stepTypes[step.type];
}
