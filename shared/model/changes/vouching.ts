import type { FieldDefinition } from '../../contract/fields.ts';
import type { Origin } from '../../contract/values.ts';
import { isPlainObject, mapValues, own } from '../../util/collections.ts';
import type { Config } from '../config/config.ts';
import { haveSameBytes, isMultipart, marksOf } from '../files/content.ts';
import type { FileState } from '../files/record.ts';
import { holdsSignatures, isBound, setFor, voidEntries } from '../files/void-values.ts';
import { everyField } from '../schema/catalog.ts';
import { type Entry, entriesOf, sameValue } from '../values/value.ts';
import type { Plan } from './plan.ts';

// A value vouches for the bytes that its file had when it was set. Its origin says which only once the file has
// others, or when the value is taken to another file. Fields that are not bound are treated alike, as they may become so.

const MAX_MARKS = 8;

function withContent({ content: _content, ...origin }: Origin, entries: (string | null)[]): Origin {
  const [first = null] = entries;
  if (entries.some((marks) => marks !== first)) return { ...origin, content: entries };
  return first === null ? origin : { ...origin, content: first };
}

function markText(file: FileState): string | null {
  return marksOf(file).join(' ') || null;
}

/** A file's origins, each saying which content it was set for. Values that are stored later, or elsewhere, need this. */
export function portableOrigins(file: FileState): FileState['origins'] {
  return mapValues(file.origins, (origin, key) =>
    withContent(
      origin,
      entriesOf(own(file.fields, key)).map((_entry, index) => setFor(origin, index) ?? markText(file)),
    ),
  );
}

/** What tells that an entry was there before. A record is its signatures, or editing another part would renew them. */
function identitiesOf(field: FieldDefinition | undefined, entry: Entry): string[] {
  const parts = field?.type === 'record' ? field.fields.filter(({ type }) => type === 'signature') : [];
  const signatures = parts.flatMap(({ key }) => (isPlainObject(entry) && own(entry, key)) || []);
  return (signatures.length > 0 ? signatures : [entry]).map((part) => JSON.stringify(part));
}

function hasNewOrigin(before: FileState, after: FileState, key: string): boolean {
  const [old, next] = [own(before.origins, key), own(after.origins, key)];
  return old?.at !== next?.at || old?.by !== next?.by;
}

/** Adding to a list says nothing of its other entries, and nobody renews a signature but by signing again. */
function isSetAnew(
  field: FieldDefinition | undefined,
  before: FileState,
  after: FileState,
  plan: Plan,
): boolean {
  if (!field || holdsSignatures(field) || !hasNewOrigin(before, after, field.key)) return false;
  const isUploaded = own(after.origins, field.key)?.source === 'upload';
  return !field.multiple || isUploaded || own(plan.changes?.set, field.key) !== undefined;
}

/** For each entry that a field had before a write, the content that it was set for. */
function earlierEntries(
  field: FieldDefinition | undefined,
  before: FileState,
  key: string,
): Map<string, string | null> {
  const origin = own(before.origins, key);
  return new Map(
    entriesOf(own(before.fields, key)).flatMap((entry, index) =>
      identitiesOf(field, entry).map(
        (identity) => [identity, (origin && setFor(origin, index)) ?? markText(before)] as const,
      ),
    ),
  );
}

function marksAfter(before: FileState, after: FileState, { copyOf, event }: Plan): Set<string> {
  const object = { etag: after.etag };
  // Another tool moves a large object in parts of its own size, which changes the ETag.
  const isRecut =
    event === 'file.moved' && before.size === after.size && (isMultipart(before) || isMultipart(after));
  const isSame = copyOf ? haveSameBytes(before, copyOf) : isRecut;
  return new Set([
    ...marksOf(object),
    ...(copyOf ? marksOf({ etag: copyOf.etag }) : []),
    ...(isSame || haveSameBytes(before, object) ? marksOf(before) : []),
  ]);
}

/** The file after a write, with each origin saying whether its value was set for other content than the file now has. */
export function withVouching(config: Config, before: FileState, after: FileState, plan: Plan): FileState {
  const isMarked = ({ origins }: FileState): boolean =>
    Object.values(origins).some(({ content }) => content !== undefined);
  const isPlain = before.etag === after.etag && !plan.copyOf && !isMarked(before) && !isMarked(after);
  if (after.etag === undefined || isPlain) return after;

  const fields = new Map(everyField(config).map((field) => [field.key, field]));
  const marks = marksAfter(before, after, plan);
  const unlessCurrent = (content: string | null): string | null => {
    const names = content?.split(' ') ?? [];
    if (!names.some((name) => marks.has(name))) return content;
    for (const name of names) marks.add(name);
    return null;
  };
  const origins = mapValues(after.origins, (origin, key) => {
    const field = fields.get(key);
    const isByMachine = origin.source === 'default' || origin.source === 'extraction';
    if (isByMachine && !(field && isBound(field))) return withContent(origin, []);
    const earlier = isSetAnew(field, before, after, plan) ? undefined : earlierEntries(field, before, key);
    const entries = entriesOf(own(after.fields, key)).map((entry, index) => {
      const inherited = identitiesOf(field, entry).flatMap((identity) => earlier?.get(identity) ?? []);
      const candidates = [setFor(origin, index) ?? inherited].flat();
      return candidates.map(unlessCurrent).find((content) => content !== null) ?? null;
    });
    return withContent(origin, entries);
  });
  const sameBytes = [...marks].slice(1, MAX_MARKS);
  return { ...after, origins, sameBytes: sameBytes.length > 0 ? sameBytes : undefined };
}

/** Whether setting a field to the value that it has says something new: that it holds for other content. */
export function wouldRenew(field: FieldDefinition, file: FileState, { source }: Origin): boolean {
  // A sheet that was exported and is imported again repeats every value without anyone meaning it.
  if (!field.boundToContent || holdsSignatures(field) || source === 'import') return false;
  return source === 'upload'
    ? own(file.fields, field.key) !== undefined
    : voidEntries(file, field.key).length > 0;
}

/** The bound fields that a write has set to the value that they had, with that value, for history. */
export function renewedValues(config: Config, before: FileState, after: FileState): FileState['fields'] {
  const renewed = everyField(config).flatMap(({ key, boundToContent }) => {
    const value = own(before.fields, key);
    const isRenewed =
      boundToContent &&
      value !== undefined &&
      sameValue(value, own(after.fields, key)) &&
      hasNewOrigin(before, after, key);
    return isRenewed ? [[key, value] as const] : [];
  });
  return Object.fromEntries(renewed);
}
