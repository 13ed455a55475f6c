import type { Automation } from '../../contract/automations.ts';
import { blockableEvents } from '../../contract/events.ts';
import type { FieldChanges } from '../../contract/values.ts';
import { validate } from '../../core/files/validate.ts';
import type { PendingWrite } from '../../core/services.ts';
import { viewerOf } from '../../model/access/viewer.ts';
import type { Accepted, Plan } from '../../model/changes/plan.ts';
import type { Config } from '../../model/config/config.ts';
import { SYSTEM } from '../../model/files/caller.ts';
import { eventFile } from '../../model/files/event.ts';
import { type Author, type Change, changesIn, type FileState } from '../../model/files/record.ts';
import { without } from '../../util/collections.ts';
import { memoize } from '../../util/concurrency.ts';
import { derivedId } from '../../util/ids.ts';
import { compareText } from '../../util/text.ts';
import { enabledAutomations, isBlocking } from './definitions.ts';
import type { RunEvent } from './runs/run.ts';
import { isTriggeredBy } from './triggers/event.ts';

/** A write that waits for the blocking automations. `event.file` is the file as it would be. */
export interface BlockingQuestion {
  type: 'blocking';
  event: RunEvent;
  /** The version of the configuration that the write was checked against. */
  configVersion: number;
}

export interface Rewrites {
  values: Accepted;
  images: [string, string][];
}

export const blockingAutomations = memoize((config: Config): Automation[] => {
  const orderOf = ({ trigger }: Automation): number => (trigger.type === 'event' && trigger.order) || 0;
  return enabledAutomations(config)
    .map(({ definition }) => definition)
    .filter(isBlocking)
    .sort((left, right) => orderOf(left) - orderOf(right) || compareText(left.key, right.key));
});

/** What the bucket reports has happened already, and an automation's own writes would only come round again. */
function isByPerson({ caller, source }: Author): boolean {
  return caller.type === 'user' && (source === 'user' || source === 'import' || source === 'upload');
}

function eventOf(author: Author, file: FileState, change: Change): RunEvent {
  // An upload is approved when its URL is signed, under the name of a change of fields.
  const type = author.source === 'upload' ? 'file.uploaded' : change.event;
  const { at, source, by, user, causes = [], details } = change;
  const changes = changesIn({ ...file, change, operations: [] });
  const id = derivedId(author.operation.id, file.id, at);
  return { id, type, at, source, by, user, causes, ...details, file: eventFile(file), changes };
}

function leavingOut(keys: string[], { set, fill, append, remove, clear }: FieldChanges): FieldChanges {
  return {
    set: set && without(set, ...keys),
    fill: fill && without(fill, ...keys),
    append: append && without(append, ...keys),
    remove: remove && without(remove, ...keys),
    clear: clear?.filter((key) => !keys.includes(key)),
  };
}

/**
 * Shows a write to the blocking automations, which may refuse it or rewrite values. Where none is concerned,
 * nothing is invoked.
 */
export async function askBlockingAutomations(write: PendingWrite): Promise<Plan> {
  const { services, viewer, author, plan } = write;
  const rules = blockingAutomations(viewer.config);
  if (rules.length === 0 || !isByPerson(author)) return plan;

  // A rule may fill a required field, so that check waits for them.
  const { file, change } = await validate({ ...write, plan: { ...plan, complete: false } });
  const event = change && eventOf(author, file, change);
  const system = viewerOf(viewer.config, SYSTEM);
  if (!event || !blockableEvents.some((name) => name === event.type)) return plan;
  if (!rules.some((rule) => isTriggeredBy(rule, system, event))) return plan;

  const question: BlockingQuestion = { type: 'blocking', event, configVersion: viewer.config.version };
  const { values, images } = await services.functions.invoke<Rewrites>('hook', question);
  return {
    ...plan,
    changes: plan.changes && leavingOut(Object.keys(values), plan.changes),
    accepted: { ...plan.accepted, ...values },
    images: [...(plan.images ?? []), ...images],
  };
}
