import type { FieldDefinition } from '../../contract/fields.ts';
import type { Flag, Origin } from '../../contract/values.ts';
import { isPlainObject, own } from '../../util/collections.ts';
import { type Entry, entriesOf } from '../values/value.ts';
import type { FileState } from './record.ts';

export const CONTENT_CHANGED = 'content_changed';

export function holdsSignatures(field: FieldDefinition): boolean {
  return (
    field.type === 'signature' ||
    (field.type === 'record' && field.fields.some(({ type }) => type === 'signature'))
  );
}

export function isBound(field: FieldDefinition): boolean {
  return field.boundToContent === true || holdsSignatures(field);
}

/** The marks of the content that an entry was set for, or `null` if that is the file's content now. */
export function setFor({ content }: Origin, entry: number): string | null {
  return (Array.isArray(content) ? content[entry] : content) ?? null;
}

function signerOf(entry: Entry | undefined): string | undefined {
  return isPlainObject(entry) && 'image' in entry && 'at' in entry ? String(entry.by) : undefined;
}

/** The indexes of a value's entries that were set for other content. Signing again makes good one's own signature. */
export function voidEntries(file: FileState, key: string): number[] {
  const origin = own(file.origins, key);
  if (origin?.content === undefined) return [];
  const entries = entriesOf(own(file.fields, key));
  const signers = new Set(
    entries.flatMap((entry, index) => (setFor(origin, index) ? [] : (signerOf(entry) ?? []))),
  );
  return [...entries.keys()].filter(
    (index) => setFor(origin, index) && !signers.has(signerOf(entries[index]) ?? ''),
  );
}

/**
 * The flags that follow from a file's record alone, whatever the schema, so that search can keep them.
 * `content_changed` is among them for every field, and is shown only for those that are bound.
 */
export function notedFlags(file: FileState): Flag[] {
  const voided = Object.keys(file.origins).flatMap((field): Flag[] => {
    const entries = voidEntries(file, field);
    const isList = Array.isArray(own(file.fields, field));
    return entries.length > 0 ? [{ field, code: CONTENT_CHANGED, ...(isList && { entries }) }] : [];
  });
  // A file that search returns has them among its flags already.
  return [...(file.flags ?? []).filter(({ code }) => code !== CONTENT_CHANGED), ...voided];
}
