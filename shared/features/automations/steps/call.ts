import type { StepOf } from '../../../contract/steps.ts';
import { derivedId } from '../../../util/ids.ts';
import { quote } from '../../../util/text.ts';
import { automations, describeUnknownAutomation } from '../definitions.ts';
import { failure, fault } from '../faults.ts';
import { answerOf, isOver, newRun, occasion } from '../runs/run.ts';
import { Pause, type StepType } from '../runs/step-type.ts';
import { renderValue, templateFaults } from '../text/templates.ts';

const MAX_CALLS = 1000;

interface Memo {
  inputs: unknown;
  /** How often the called runs have failed this step. Each time, those that failed are taken up again. */
  failures: number;
}

export const call: StepType<StepOf<'call'>> = {
  // The callee may be saved later, so that configuration can be loaded in any order.
  validate({ automation, inputs }, { config }) {
    const type = config.find(automations, automation)?.definition.trigger.type ?? 'call';
    const detail = `The trigger of ${quote(automation)} is ${type}, and must be call.`;
    return [...(type === 'call' ? [] : [fault('automation', detail)]), ...templateFaults('inputs', inputs)];
  },

  async run(step, context) {
    const { run, viewer, stage } = context;
    const callee = viewer.config.find(automations, step.automation)?.definition;
    if (!callee)
      throw failure('unknown_automation', describeUnknownAutomation(viewer.config, step.automation));
    if (callee.trigger.type !== 'call' || !callee.enabled)
      throw failure('not_callable', `${quote(callee.key)} must be enabled and have the trigger call.`);

    const memo = (context.memo as Memo | undefined) ?? {
      inputs: renderValue(step.inputs ?? '{{ last }}', await context.scope()),
      failures: 0,
    };
    const each = Array.isArray(memo.inputs) ? memo.inputs : [memo.inputs];
    if (each.length > MAX_CALLS)
      throw failure('too_many', `A step makes at most ${MAX_CALLS} calls, not ${each.length}.`);
    if (context.memo === undefined) await context.remember(memo);

    const { causes } = context.author();
    const origin = { at: run.at.startedAt, user: run.trigger.user, causes };
    const called = await stage.call(
      each.map((inputs, index) => {
        const event = occasion(derivedId(context.id, index), 'call', run.trigger.file, origin);
        return {
          ...newRun(viewer.config, callee, event, { inputs, caller: run.id, job: run.job }),
          retries: memo.failures,
        };
      }),
    );
    if (callee.trigger.respond === 'accepted') return { runs: called.map(({ id }) => id) };
    if (!called.every(isOver)) return new Pause(null);

    const unsuccessful = called.find(({ status }) => status !== 'succeeded');
    if (unsuccessful) {
      context.memo = { ...memo, failures: memo.failures + 1 };
      throw failure('call_failed', `${callee.key} ${unsuccessful.status}. ${unsuccessful.reason}`);
    }
    const { respond } = callee.trigger;
    const answers = called.map((one) => answerOf(one, respond));
    return Array.isArray(memo.inputs) ? answers : answers[0];
  },
};
