import type { Automation } from '../../../contract/automations.ts';
import { eventMatches } from '../../../contract/events.ts';
import type { TriggerOf } from '../../../contract/triggers.ts';
import type { Viewer } from '../../../model/access/viewer.ts';
import { changesOf, collectionsOf, sourceOf } from '../../../model/files/event.ts';
import { matchesPath } from '../globs.ts';
import type { RunEvent } from '../runs/run.ts';
import { isInScope } from './scope.ts';

function fits(
  { events, fields, fromPath, collections, blocking }: TriggerOf<'event'>,
  event: RunEvent,
): boolean {
  const changed = Object.keys(changesOf(event));
  // An upload can bring values too, and must not be a way round a rule that guards them.
  const bringsValues = blocking && changed.length > 0 && event.type === 'file.uploaded';
  const names = bringsValues ? [event.type, 'file.fields_changed'] : [event.type];
  const source = sourceOf(event);
  return (
    events.some((pattern) => names.some((name) => eventMatches(pattern, name))) &&
    (!fields || fields.some((key) => changed.includes(key))) &&
    (fromPath === undefined || (source !== undefined && matchesPath(fromPath, source.path))) &&
    (!collections || collections.some((name) => collectionsOf(event).includes(name)))
  );
}

/** Whether an event fits an automation's trigger. Its filter is not looked at. */
export function isTriggeredBy(automation: Automation, viewer: Viewer, event: RunEvent): boolean {
  const { trigger } = automation;
  return trigger.type === 'event' && fits(trigger, event) && isInScope(automation, viewer, event.file);
}
