import type { CustomEventName } from '../../../contract/events.ts';
import type { StepOf } from '../../../contract/steps.ts';
import { eventFile, type FieldstoneEvent } from '../../../model/files/event.ts';
import { nowIso } from '../../../util/time.ts';
import type { StepType } from '../runs/step-type.ts';
import { renderValue, templateFaults } from '../text/templates.ts';

export const emit: StepType<StepOf<'emit'>> = {
  validate: ({ data }) => templateFaults('data', data),

  async run(step, context) {
    const file = await context.file();
    const data = renderValue(step.data ?? null, await context.scope(file));
    const event: FieldstoneEvent = {
      id: context.id,
      type: step.event as CustomEventName,
      at: context.run.at.startedAt ?? nowIso(),
      user: context.run.trigger.user,
      causes: context.author().causes,
      data,
      file: file && eventFile(file),
    };
    const publish = (): Promise<void> => context.services.bus.publish([event]);
    await context.stage.perform({ action: 'emit', event: step.event, data }, publish, undefined);
    return { id: event.id };
  },
};
