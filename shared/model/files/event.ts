import type { CustomEventName, EventName } from '../../contract/events.ts';
import { derivedId } from '../../util/ids.ts';
import { nameOf, type Place } from './paths.ts';
import type { Cause, FileRecord, FileState, ValueChange } from './record.ts';

/** The `detail` of an event on the bus. Each type of event adds properties of its own. */
export interface FieldstoneEvent<Type extends string = EventName | CustomEventName> {
  id: string;
  type: Type;
  at: string;
  user: string | null;
  causes: Cause[];
  file?: FileState & { name: string };
  [property: string]: unknown;
}

/** What changed on the file of a `file.*` or `folder.*` event, by field key or `$attributes.KEY`. */
export function changesOf(event: FieldstoneEvent<string>): Record<string, ValueChange> {
  return event.file ? ((event.changes as Record<string, ValueChange> | undefined) ?? {}) : {};
}

/** Where the file of a move or a copy came from. */
export function sourceOf(event: FieldstoneEvent<string>): Place | undefined {
  return event.file ? (event.from as Place | undefined) : undefined;
}

/** A file as an event carries it. */
export function eventFile(file: FileState): NonNullable<FieldstoneEvent['file']> {
  const { change: _change, operations: _operations, ...state } = file as FileRecord;
  return { ...state, name: nameOf(file.path) };
}

/** The parts of the configuration that an event is about. */
export function collectionsOf(event: FieldstoneEvent<string>): string[] {
  if (event.type === 'config.changed') return [event.collection as string];
  if (event.type !== 'schema.promoted') return [];
  return (event.changes as { collection: string }[]).map(({ collection }) => collection);
}

/** Names one version of a file: in logs, and as the id of its event. */
export function changeId({ id, version }: { id: string; version: number }): string {
  return derivedId(id, version);
}
