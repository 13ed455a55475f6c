import type { Automation } from '../../contract/automations.ts';
import type { DryRun } from '../../contract/runs.ts';
import type { Services } from '../../core/services.ts';
import type { Viewer } from '../../model/access/viewer.ts';
import type { FileState } from '../../model/files/record.ts';
import { randomId } from '../../util/ids.ts';
import { occasion, type RunEvent, type RunExtras } from './runs/run.ts';
import { readInputs } from './triggers/inputs.ts';

export interface DryRunQuestion {
  type: 'dryRun';
  automation: Automation;
  event: RunEvent;
  extras: RunExtras;
}

function extrasFor({ trigger }: Automation, viewer: Viewer, inputs: Record<string, unknown>): RunExtras {
  if (trigger.type === 'webhook')
    return { request: { method: 'POST', query: inputs, headers: {}, body: inputs } };
  return { inputs: trigger.type === 'manual' ? readInputs(trigger.inputs ?? [], inputs, viewer) : inputs };
}

/** What an automation's steps would do, whether or not its trigger and filter fit the file. */
export function dryRun(
  services: Services,
  viewer: Viewer,
  automation: Automation,
  file: FileState | undefined,
  inputs: Record<string, unknown> = {},
): Promise<DryRun> {
  const { trigger } = automation;
  const type =
    (trigger.type === 'event' && trigger.events.find((name) => !name.includes('*'))) || trigger.type;
  const event = occasion(randomId(), type, file, { user: viewer.user });
  const question: DryRunQuestion = {
    type: 'dryRun',
    automation,
    event,
    extras: extrasFor(automation, viewer, inputs),
  };
  return services.functions.invoke<DryRun>('hook', question);
}
