import type { ConfigEdit } from '../../model/config/config.ts';
import { allSteps } from './branches.ts';
import { automations, type StoredAutomation } from './definitions.ts';

function withoutRunner(stored: StoredAutomation, subject: string): StoredAutomation {
  const { definition } = stored;
  const { trigger } = definition;
  if (trigger.type !== 'manual' || !trigger.runnableBy?.includes(subject)) return stored;
  const runnableBy = trigger.runnableBy.filter((other) => other !== subject);
  return { ...stored, definition: { ...definition, trigger: { ...trigger, runnableBy } } };
}

/** The assignee stays in the step, since an approval that needs all would be easier to get without them. */
function withoutApprover(stored: StoredAutomation, subject: string): StoredAutomation {
  const isAsked = allSteps(stored.definition).some(
    (step) => step.type === 'approval' && step.assignees.includes(subject),
  );
  if (!isAsked || !subject.startsWith('user:')) return stored;
  return { ...stored, formerApprovers: [...new Set([...(stored.formerApprovers ?? []), subject])] };
}

/** Takes from a deleted user or group what automations gave them. */
export function forgetSubject(edit: ConfigEdit, subject: string): void {
  for (const stored of edit.all(automations))
    edit.put(automations, stored.definition.key, withoutApprover(withoutRunner(stored, subject), subject));
}
