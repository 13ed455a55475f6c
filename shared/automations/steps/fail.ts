import type { StepOf } from '../../contract/steps.ts';
import { failure } from '../faults.ts';
import { renderText, templateFaults } from '../text/templates.ts';
import type { StepType } from './step-type.ts';

export const fail: StepType<StepOf<'fail'>> = {
  mayBlock: true,
  validate: ({ message }) => templateFaults('message', message),

  async run({ message }, context) {
    throw failure('failed', renderText(message, await context.scope()));
  },
};
