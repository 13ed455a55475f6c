import type { Viewer } from '../../access/viewer.ts';
import type { EventTrigger } from '../../contract/automations.ts';
import { eventMatches } from '../../contract/events.ts';
import { type Fault, messageOf } from '../../errors.ts';
import { changesOf, type FieldstoneEvent } from '../../events/event.ts';
import { unknownField } from '../../files/change-values.ts';
import { extensionOf } from '../../files/paths.ts';
import { globToPattern, isGlob, matchesPattern } from '../../filter/glob.ts';

function pathMatches(pattern: string, path: string): boolean {
  return isGlob(pattern) ? matchesPattern(globToPattern(pattern), path) : path.startsWith(pattern);
}

export function validateEventTrigger(trigger: EventTrigger, viewer: Viewer): Fault[] {
  const faults = (trigger.fields ?? [])
    .filter((key) => !viewer.fields.has(key))
    .map((key) => unknownField(viewer, key));
  try {
    pathMatches(trigger.path ?? '', '');
  } catch (error) {
    faults.push({
      field: 'trigger.path',
      code: 'invalid_pattern',
      detail: `The glob is not valid: ${messageOf(error)}.`,
    });
  }
  return faults;
}

export function isTriggeredBy(
  { events, fields, share, path, extensions }: EventTrigger,
  event: FieldstoneEvent,
): boolean {
  if (!events.some((pattern) => eventMatches(pattern, event.type))) return false;
  if (fields && !fields.some((key) => Object.hasOwn(changesOf(event), key))) return false;
  const { file } = event;
  if (!file) return share === undefined && path === undefined && extensions === undefined;
  const hasExtension = (wanted: string): boolean =>
    wanted.replace(/^\./, '').toLowerCase() === extensionOf(file.path);
  return (
    (share ?? file.share) === file.share &&
    pathMatches(path ?? '', file.path) &&
    (extensions?.some(hasExtension) ?? true)
  );
}
