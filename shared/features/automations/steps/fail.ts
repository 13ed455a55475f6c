import type { StepOf } from '../../../contract/steps.ts';
import { failure } from '../faults.ts';
import type { StepType } from '../runs/step-type.ts';
import { renderText, templateFaults } from '../text/templates.ts';

export const fail: StepType<StepOf<'fail'>> = {
  mayBlock: true,
  validate: ({ message }) => templateFaults('message', message),

  async run({ message }, context) {
    throw failure('failed', renderText(message, await context.scope()));
  },
};
