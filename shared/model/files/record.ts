import type { DecisionRecord } from '../../contract/approvals.ts';
import type { EventName } from '../../contract/events.ts';
import type { Flag, Origin, OriginSource } from '../../contract/values.ts';
import { own } from '../../util/collections.ts';
import { randomId } from '../../util/ids.ts';
import { nowIso } from '../../util/time.ts';
import type { Value, Values } from '../values/value.ts';
import type { Caller } from './caller.ts';
import { isFolderPath, type Place, samePlace } from './paths.ts';

/** What is known about a file apart from its values. */
export interface Facts extends Place {
  size: number;
  contentType: string | null;
  modifiedAt: string;
  etag?: string;
  /** The marks of objects that had these very bytes under another ETag. */
  sameBytes?: string[];
  /** The object's version id, in a versioned bucket. */
  objectVersion?: string;
  /** Set on a tombstone. */
  deletedAt?: string;
  /** When a tombstone ends, if that is not 30 days after the delete. */
  keptUntil?: string;
  /** The id of the purge that is removing a tombstone's versions. Nothing brings such a file back. */
  purging?: string;
  /** An ignore rule covers it, or its share is disconnected. It keeps its values, and is shown nowhere. */
  ignored?: true;
  /** The public links that were made before this version have ended for good. */
  linksFrom?: number;
  /** Its object has gone, and it is `ignored` until that turns out to be a move or a delete. */
  missingSince?: string;
  /** Flags that record something which happened. Those that follow from the schema are never stored. */
  flags?: Flag[];
}

/** One version of one object in a versioned bucket. */
export interface StoredObject extends Place, Pick<Facts, 'size' | 'modifiedAt' | 'etag'> {
  objectVersion: string;
}

export function storedObjectOf(facts: Omit<Facts, 'contentType'>): StoredObject | undefined {
  const { share, path, size, modifiedAt, etag, objectVersion } = facts;
  return objectVersion === undefined ? undefined : { share, path, size, modifiedAt, etag, objectVersion };
}

/** The object that a change takes a file away from, if the bucket may still have it. */
export function objectLeft(before: Facts, after: Facts): StoredObject | undefined {
  const stays = samePlace(before, after) && before.objectVersion === after.objectVersion;
  return stays ? undefined : storedObjectOf(before);
}

/** A file at one version. Events and search carry this. */
export interface FileState extends Facts {
  id: string;
  kind: 'file' | 'folder';
  version: number;
  fields: Values;
  origins: Record<string, Origin>;
  attributes: Record<string, string>;
}

/** `bucket` is for what was done to the object with other tools. */
export type ChangeSource = OriginSource | 'bucket';

/** Makes a write take effect once, however often it is sent. */
export interface Operation {
  id: string;
  /** A retry may come days later, as for a run, a job or an `Idempotency-Key`. */
  durable: boolean;
}

/** Who makes a write, with what rights, and why. */
export interface Author {
  caller: Caller;
  source: ChangeSource;
  /** The key of the user or automation that origins and history name. */
  by: string | null;
  /** The person behind the write, if there is one. */
  user: string | null;
  causes: Cause[];
  operation: Operation;
}

/** What produced a version. The relay makes the history entry and the event from it. */
export interface Change extends Pick<Author, 'source' | 'by' | 'user'> {
  event: EventName;
  at: string;
  /** The old value of each field and attribute that changed, `null` if it was unset. */
  previous: Record<string, Value | null>;
  causes?: Cause[];
  /** Further properties of the event, such as `replaced`. */
  details?: Record<string, unknown>;
  /** What a person decided about the file. */
  decision?: DecisionRecord;
  /** History records the change, and no event is published. */
  silent?: boolean;
  /** The object that the file had until this change. */
  left?: StoredObject;
}

/** An operation's id, when it was applied in epoch seconds, and 1 if it is durable. Items are billed by size. */
export type AppliedOperation = [id: string, at: number, durable: 0 | 1];

/** The item in the files table. */
export interface FileRecord extends FileState {
  change: Change;
  operations: AppliedOperation[];
}

export interface ValueChange {
  from: Value | null;
  to: Value | null;
}

const ATTRIBUTE_PREFIX = '$attributes.';

/** How an attribute is named among fields: in filters, flags and changes. */
export function attributeKey(name: string): string {
  return `${ATTRIBUTE_PREFIX}${name}`;
}

export function attributeName(key: string): string | undefined {
  return key.startsWith(ATTRIBUTE_PREFIX) ? key.slice(ATTRIBUTE_PREFIX.length) : undefined;
}

export function changesIn(record: FileRecord): Record<string, ValueChange> {
  const changes = Object.entries(record.change.previous).map(([key, from]) => {
    const name = attributeName(key);
    const to = name === undefined ? own(record.fields, key) : own(record.attributes, name);
    return [key, { from, to: to ?? null }];
  });
  return Object.fromEntries(changes);
}

export function stateOf({ change: _change, operations: _operations, ...state }: FileRecord): FileState {
  return state;
}

/** A file before its first write. */
export function blankFile(id: string, { share, path }: Place): FileState {
  const kind = isFolderPath(path) ? 'folder' : 'file';
  const facts = { share, path, size: 0, contentType: null, modifiedAt: nowIso() };
  return { id, kind, version: 0, ...facts, fields: {}, origins: {}, attributes: {} };
}

export function newOperation(): Operation {
  return { id: randomId(), durable: false };
}

/** The author of a write that a caller makes in person. */
export function authorOf(caller: Caller, operation: Operation, source: ChangeSource = 'user'): Author {
  const user = caller.type === 'user' ? caller.key : null;
  return { caller, source, by: user, user, causes: [], operation };
}

/** The author of a write that follows what another tool did to the bucket. */
export function bucketAuthor(): Author {
  return authorOf({ type: 'system' }, newOperation(), 'bucket');
}

/** The stored flags with those of some codes replaced. Each feature leaves the codes of the others alone. */
export function replaceFlags(file: Pick<Facts, 'flags'>, codes: string[], flags: Flag[]): Flag[] | undefined {
  return storedFlags([...(file.flags ?? []).filter(({ code }) => !codes.includes(code)), ...flags]);
}

/** A run that led to an event. An event lists them oldest first. */
export interface Cause {
  automation: string;
  run: string;
}

/** In the stored form, where no flags are none at all. */
export function storedFlags(flags: Flag[]): Flag[] | undefined {
  return flags.length > 0 ? flags : undefined;
}
