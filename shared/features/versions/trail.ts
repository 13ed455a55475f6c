import { type Partition, partition } from '../../aws/keys.ts';
import type { StateEntry } from '../../aws/state-table.ts';
import type { Services } from '../../core/services.ts';
import { samePlace } from '../../model/files/paths.ts';
import { type FileRecord, type StoredObject, storedObjectOf } from '../../model/files/record.ts';
import { sortable } from '../../util/text.ts';

/** An object that a file has had. */
export interface Step extends StoredObject {
  by: string | null;
  /** The file was at this path already, so whatever lies between this version and the step before is its own. */
  inPlace?: true;
  /** It has the content of the step before, as after a move. */
  carried?: true;
  /** Fieldstone made this copy, and so the object of the step before is one too many. */
  ownCopy?: true;
}

/** A change of a file's object. The first object has no entry of its own, since most files never have another. */
export interface TrailEntry {
  version: number;
  left?: StoredObject;
  /** The objects after the version with this id turned out to be another file's. */
  backTo?: string;
  steps: Step[];
  /** The steps are the file's whole trail so far, and replace those of the entries before. */
  whole?: true;
}

export function trailOf(file: string): Partition<TrailEntry> {
  return partition('trail', file);
}

export function storedEntry(file: string, value: TrailEntry): StateEntry<TrailEntry> {
  return { key: trailOf(file).key(`${sortable(value.version)}${value.whole ? '-whole' : ''}`), value };
}

/** The entry for a record's latest change, if that gave it another object. */
export function entryFor(record: FileRecord): TrailEntry | undefined {
  const { left, event, source, by, details } = record.change;
  const object = storedObjectOf(record);
  if (!left || !object) return undefined;
  const carried = (event === 'file.moved' && !details?.replaced) || details?.restored === true;
  const step: Step = {
    ...object,
    by,
    inPlace: (samePlace(left, record) && !carried) || undefined,
    carried: carried || undefined,
    ownCopy: (carried && source !== 'bucket') || undefined,
  };
  return { version: record.version, left, backTo: details?.corrected as string | undefined, steps: [step] };
}

/** For the relay: notes each change of object, and asks for the copies that moves have left to be removed. */
export async function extendTrails(services: Services, records: FileRecord[]): Promise<void> {
  const entries = records.flatMap((record) => {
    const value = entryFor(record);
    return value ? [{ id: record.id, ...storedEntry(record.id, value) }] : [];
  });
  if (entries.length === 0) return;
  await services.state.putMany(entries);
  const moved = new Set(entries.filter(({ value }) => value.steps[0]?.ownCopy).map(({ id }) => id));
  await services.queues.send(
    'ingest',
    [...moved].map((id) => ({ body: { spareCopies: id } })),
  );
}
