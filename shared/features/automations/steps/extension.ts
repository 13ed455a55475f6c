import type { File } from '../../../contract/files.ts';
import type { StepOf } from '../../../contract/steps.ts';
import { messageOf, Problem } from '../../../util/errors.ts';
import { contextFor } from '../../extensions/context.ts';
import { reportError } from '../../extensions/lifecycle.ts';
import { afterHooks, extensionStep } from '../../extensions/load.ts';
import type { Extension, ExtensionContext, ExtensionEvent } from '../../extensions/types.ts';
import { PassingFailure } from '../faults.ts';
import type { StepContext } from '../runs/step-context.ts';
import type { StepType } from '../runs/step-type.ts';
import { renderValue, templateFaults } from '../text/templates.ts';

function extensionContext(extension: Extension, context: StepContext): ExtensionContext {
  const { operation, causes } = context.author();
  return contextFor(context.services, extension, context.viewer, {
    operation,
    causes,
    write: (id, author, changes) => context.stage.changeFields(id, author, () => changes),
  });
}

async function callExtension({ name, options }: StepOf<'extension'>, context: StepContext): Promise<unknown> {
  const after = (await afterHooks(context.services)).find((candidate) => candidate.name === name);
  // A hook sees the file as the event left it, and a step sees it as it is now.
  const scope = await context.scope(after && context.run.trigger.file);
  const file = (scope.file ?? undefined) as File | undefined;
  const event = { ...(scope.event as ExtensionEvent), file };
  if (after) return after.hook.handle(event, extensionContext(after.extension, context));

  const { extension, handle } = await extensionStep(context.services, name);
  const rendered = renderValue(options ?? {}, scope) as Record<string, unknown>;
  return handle({ options: rendered, event, file }, extensionContext(extension, context));
}

export const extension: StepType<StepOf<'extension'>> = {
  defaultRetry: { attempts: 5 },
  validate: ({ options }) => templateFaults('options', options),

  async run(step, context) {
    const act = async (): Promise<unknown> => {
      try {
        return JSON.parse(JSON.stringify(await callExtension(step, context)) ?? 'null');
      } catch (error) {
        if (error instanceof Problem) throw error;
        await reportError(context.services, 'An extension failed.', { error, step: step.name });
        throw new PassingFailure(`${step.name} threw: ${messageOf(error)}`);
      }
    };
    return context.stage.perform({ action: 'extension', name: step.name }, act, null);
  },
};
