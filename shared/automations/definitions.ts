import { SYSTEM, type Viewer, viewerOf } from '../access/viewer.ts';
import { collection } from '../config/config.ts';
import type { Automation } from '../contract/automations.ts';
import { type Fault, invalid, notFound, Problem } from '../errors.ts';
import { filterContextOf } from '../filter/context.ts';
import { parseFilter } from '../filter/parse.ts';
import type { Services } from '../services.ts';
import { quote } from '../util/text.ts';
import { nowIso } from '../util/time.ts';
import { stepTypeOf } from './steps/index.ts';
import { validateEventTrigger } from './triggers/event.ts';

export interface StoredAutomation {
  definition: Automation;
  /** When it was made or last switched on. Earlier events that are still under way are not for it. */
  since: string;
}

export const automations = collection<StoredAutomation>('automations');

function filterFaults({ filter }: Automation, viewer: Viewer): Fault[] {
  try {
    parseFilter(filter ?? {}, filterContextOf(viewer));
    return [];
  } catch (error) {
    if (error instanceof Problem) return error.errors;
    throw error;
  }
}

function stepFaults({ steps }: Automation, viewer: Viewer): Fault[] {
  return steps.flatMap((step, index) => {
    const faults = stepTypeOf(step).validate(step, viewer);
    if (step.key !== undefined && steps.findIndex(({ key }) => key === step.key) < index) {
      faults.push({
        field: 'key',
        code: 'duplicate_key',
        detail: `Another step has the key ${quote(step.key)}.`,
      });
    }
    return faults.map((fault) => ({ ...fault, detail: `Step ${index + 1}: ${fault.detail}` }));
  });
}

export function putAutomation(
  services: Services,
  viewer: Viewer,
  definition: Automation,
): Promise<Automation> {
  return services.config.change(viewer.user, (edit) => {
    const system = viewerOf(edit, SYSTEM);
    const faults = [
      ...validateEventTrigger(definition.trigger, system),
      ...filterFaults(definition, system),
      ...stepFaults(definition, system),
    ];
    if (faults.length > 0) throw invalid('invalid_automation', faults);
    const existing = edit.find(automations, definition.key);
    edit.put(automations, definition.key, {
      definition,
      since: existing?.definition.enabled ? existing.since : nowIso(),
    });
    return definition;
  });
}

export function deleteAutomation(services: Services, viewer: Viewer, key: string): Promise<void> {
  return services.config.change(viewer.user, (edit) => {
    if (!edit.remove(automations, key)) throw notFound(`automation ${quote(key)}`);
  });
}
