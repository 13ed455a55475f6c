import type { ConfigEdit } from '../../model/config/config.ts';
import { automations } from './definitions.ts';

/** Takes a deleted user or group from those who may run each automation. */
export function forgetSubject(edit: ConfigEdit, subject: string): void {
  for (const stored of edit.all(automations)) {
    const { definition } = stored;
    const { trigger } = definition;
    if (trigger.type !== 'manual' || !trigger.runnableBy?.includes(subject)) continue;
    const runnableBy = trigger.runnableBy.filter((other) => other !== subject);
    edit.put(automations, definition.key, {
      ...stored,
      definition: { ...definition, trigger: { ...trigger, runnableBy } },
    });
  }
}
