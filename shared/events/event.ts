import type { EventName } from '../contract/events.ts';
import type { FileState, ValueChange } from '../files/record.ts';

/** A run that led to an event. An event lists them oldest first. */
export interface Cause {
  automation: string;
  run: string;
}

/** The `detail` of an event on the bus. Each type of event adds properties of its own. */
export interface FieldstoneEvent {
  id: string;
  type: EventName;
  at: string;
  user: string | null;
  causes: Cause[];
  file?: FileState & { name: string };
  [property: string]: unknown;
}

/** What changed on the file of a `file.*` or `folder.*` event, by field key or `$attributes.KEY`. */
export function changesOf(event: FieldstoneEvent): Record<string, ValueChange> {
  return event.file ? ((event.changes as Record<string, ValueChange> | undefined) ?? {}) : {};
}
