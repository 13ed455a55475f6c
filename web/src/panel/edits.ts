import type { File } from '../../../shared/contract/files.ts';
import type { FieldChanges } from '../../../shared/contract/values.ts';
import { api, hasStatus } from '../api/client.ts';
import { showWritten } from '../browse/queries.ts';
import { entriesOf, same, withoutBlanks } from '../model/fields.ts';

/** An unsaved change of one field. */
export interface Edit {
  /** What the file had when the edit began. */
  base: unknown;
  value: unknown;
  /** `value` holds only the entries to add. */
  appends: boolean;
}

export type Edits = Record<string, Edit>;

const ATTEMPTS = 5;

export function isChanged({ base, value, appends }: Edit): boolean {
  return !same(withoutBlanks(value), appends ? undefined : base);
}

/** Someone else has given the field another value since the edit began. */
export function isInConflict(file: File, key: string, edit: Edit): boolean {
  const stored = file.fields[key];
  return (
    isChanged(edit) && !edit.appends && !same(stored, edit.base) && !same(stored, withoutBlanks(edit.value))
  );
}

function changesFor(edits: Edits): FieldChanges {
  const changes: FieldChanges = {};
  for (const [key, edit] of Object.entries(edits).filter(([, candidate]) => isChanged(candidate))) {
    const value = withoutBlanks(edit.value);
    if (edit.appends) changes.append = { ...changes.append, [key]: entriesOf(value) };
    else if (value === undefined) changes.clear = [...(changes.clear ?? []), key];
    else changes.set = { ...changes.set, [key]: value };
  }
  return changes;
}

/** Sends only what has changed. Others' edits of other fields are no obstacle, and of these are never overwritten. */
export async function saveEdits({ id }: File, edits: Edits): Promise<File> {
  for (let attempt = 1; ; attempt++) {
    const latest = await api.files.get({ params: { id } });
    if (Object.entries(edits).some(([key, edit]) => isInConflict(latest, key, edit))) {
      showWritten(latest);
      throw new Error('Someone else has changed this file meanwhile. Choose which values to keep.');
    }
    try {
      const saved = await api.files.updateFields({
        params: { id },
        body: changesFor(edits),
        ifMatch: latest.version,
      });
      showWritten(saved);
      return saved;
    } catch (error) {
      if (!hasStatus(error, 412) || attempt === ATTEMPTS) throw error;
    }
  }
}
