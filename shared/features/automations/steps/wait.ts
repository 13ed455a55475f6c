import type { StepOf } from '../../../contract/steps.ts';
import { quote } from '../../../util/text.ts';
import { DAY } from '../../../util/time.ts';
import { failure, fault, faultsFrom } from '../faults.ts';
import { Pause, type StepType } from '../runs/step-type.ts';
import { isTemplate, renderText, type Scope, templateFaults } from '../text/templates.ts';
import { startOf, timeAfter } from '../time/durations.ts';

const MAX_WAIT_MS = 366 * DAY;

function endOfWait({ duration, until = '' }: StepOf<'wait'>, scope: Scope, timeZone: string): number {
  const now = Date.now();
  const text = renderText(duration ?? until, scope);
  const end =
    duration === undefined ? startOf(text, timeZone)?.epochMilliseconds : timeAfter(now, text, timeZone);
  if (end === undefined) throw failure('invalid_date', `${quote(text)} is no date or instant.`);
  if (end - now > MAX_WAIT_MS) throw failure('too_long', 'A wait lasts at most a year.');
  return end;
}

export const wait: StepType<StepOf<'wait'>> = {
  validate(step) {
    if ((step.duration === undefined) === (step.until === undefined))
      return [fault('duration', 'Give either duration or until.')];
    const field = step.duration === undefined ? 'until' : 'duration';
    if (isTemplate(step[field])) return templateFaults(field, step[field]);
    return faultsFrom(field, () => endOfWait(step, {}, 'UTC'));
  },

  async run(step, context) {
    if (context.memo !== undefined) return context.memo;
    const end = endOfWait(step, await context.scope(), context.run.timeZone);
    const result = { until: new Date(end).toISOString() };
    const pause = async (): Promise<unknown> => {
      context.memo = result;
      return end > Date.now() ? new Pause(end) : result;
    };
    return context.stage.perform({ action: 'wait', ...result }, pause, result);
  },
};
