import type { StepOf } from '../../../contract/steps.ts';
import type { StepType } from '../runs/step-type.ts';
import { renderText, templateFaults } from '../text/templates.ts';

export const log: StepType<StepOf<'log'>> = {
  mayBlock: true,
  validate: ({ message }) => templateFaults('message', message),

  async run({ message, level = 'info' }, context) {
    const text = renderText(message, await context.scope());
    context.log(level, text);
    return text;
  },
};
