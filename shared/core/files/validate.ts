import type { EventName } from '../../contract/events.ts';
import {
  type AttributeChanges,
  type FieldChanges,
  MAX_ATTRIBUTES,
  type Origin,
} from '../../contract/values.ts';
import { decideWithBlocking } from '../../features/automations/blocking.ts';
import { hasExtensions } from '../../features/extensions/load.ts';
import { withoutAnsweredFlags } from '../../features/extraction/flags.ts';
import { SYSTEM, type Viewer, viewerOf } from '../../model/access/viewer.ts';
import { changeValues, withDefaults } from '../../model/changes/change-values.ts';
import { linksIn } from '../../model/field-types/field-values.ts';
import {
  type Author,
  attributeKey,
  type Change,
  type Facts,
  type FileState,
} from '../../model/files/record.ts';
import { sameValue, type Value } from '../../model/values/value.ts';
import { jsonBytes, own, without } from '../../util/collections.ts';
import { type Fault, invalid, invalidField } from '../../util/errors.ts';
import { quote } from '../../util/text.ts';
import { nowIso } from '../../util/time.ts';
import type { Services } from '../services.ts';
import { findBrokenLinks } from './links-between.ts';

/** A file must fit an answer, and Lambda answers at most 6 MB. */
const MAX_FILE_BYTES = 2.5 * 1024 * 1024;

/** What a write wants to do to a file. */
export interface Plan {
  /** The default is `file.fields_changed` or `folder.fields_changed`. */
  event?: EventName;
  details?: Record<string, unknown>;
  /** Records the change in history without publishing its event. */
  silent?: boolean;
  facts?: Partial<Facts>;
  /** Held to the schema and to the author's permissions. */
  changes?: FieldChanges;
  /** Refuses to leave a required field empty. For a person's own save. */
  complete?: boolean;
  /** What an extractor adds to the origins of the fields in `changes`. */
  evidence?: Record<string, Pick<Origin, 'extractor' | 'confidence' | 'text'>>;
  /** Stored values that were checked earlier, such as an upload's. They go in as they are; `null` clears. */
  accepted?: Record<string, { value: Value; origin: Origin } | null>;
  attributes?: AttributeChanges;
}

export interface Decision {
  /** The file as it would be, with its version not yet raised. */
  file: FileState;
  /** Absent if the plan changes nothing. */
  change: Change | undefined;
  images: Map<string, string>;
}

/** Works out what a plan would make of a file, or throws why it is refused. It stores no file. */
export async function decide(
  services: Services,
  viewer: Viewer,
  author: Author,
  before: FileState,
  plan: Plan,
): Promise<Decision> {
  const decision = await decideWithBlocking(services, viewer, author, plan, (heard) =>
    workOut(services, viewer, author, before, heard),
  );
  // What the bucket reports has happened already, and an upload was heard when its URL was signed.
  const isReport =
    author.source === 'bucket' || (author.source === 'upload' && author.caller.type === 'system');
  if (!hasExtensions(services) || isReport || plan.silent) return decision;

  const { beforeFileWrite } = await import('../../features/extensions/before.ts');
  return beforeFileWrite(services, viewer, decision, async ({ file, change, images }, changes, by) => {
    const system = viewerOf(viewer.config, SYSTEM);
    const amended = await workOut(
      services,
      system,
      { ...author, source: 'automation', by },
      { ...file, version: before.version || 1 },
      { changes },
    );
    const next = { ...amended.file, version: before.version };
    return {
      file: next,
      change: change && { ...change, previous: previousValues(before, next) },
      images: new Map([...images, ...amended.images]),
    };
  });
}

async function workOut(
  services: Services,
  viewer: Viewer,
  author: Author,
  before: FileState,
  plan: Plan,
): Promise<Decision> {
  const at = nowIso();
  const images = new Map<string, string>();
  const isNew = before.version === 0;
  let file = withAccepted({ ...before, ...plan.facts }, plan.accepted);

  if (plan.changes) {
    const source = author.source === 'bucket' ? 'upload' : author.source;
    const originOf = (key: string): Origin => ({ source, by: author.by, at, ...own(plan.evidence, key) });
    const unchanged = file;
    file = changeValues(viewer, file, {
      changes: plan.changes,
      originOf,
      images,
      complete: plan.complete ?? false,
    });
    await requireLinkTargets(services, viewer, unchanged, file);
  }
  if (plan.attributes) file = withAttributes(file, plan.attributes);
  if (file.kind === 'file' && (isNew || file.path !== before.path || file.share !== before.share)) {
    file = withDefaults(viewer, isNew ? undefined : before, file, at);
  }

  const previous = previousValues(before, file);
  const factsChanged = Object.entries(plan.facts ?? {}).some(
    ([name, fact]) => !sameValue(fact, before[name as keyof Facts]),
  );
  const valuesChanged = Object.keys(previous).length > 0;
  if (!isNew && !factsChanged && !valuesChanged) return { file: before, change: undefined, images };
  if (valuesChanged) requireRoom(before, file);
  if (author.source !== 'extraction') file = withoutAnsweredFlags(file, Object.keys(previous));

  const { source, by, user, causes } = author;
  const event = plan.event ?? `${file.kind}.fields_changed`;
  const change: Change = {
    event,
    at,
    source,
    by,
    user,
    previous,
    details: plan.details,
    silent: plan.silent,
  };
  return { file, images, change: causes.length > 0 ? { ...change, causes } : change };
}

function withAccepted(file: FileState, accepted: Plan['accepted']): FileState {
  if (!accepted) return file;
  const fields = without(file.fields, ...Object.keys(accepted));
  const origins = without(file.origins, ...Object.keys(accepted));
  for (const [key, entry] of Object.entries(accepted)) {
    if (!entry) continue;
    fields[key] = entry.value;
    origins[key] = entry.origin;
  }
  return { ...file, fields, origins };
}

function withAttributes(file: FileState, { set = {}, clear = [] }: AttributeChanges): FileState {
  const both = clear.find((name) => Object.hasOwn(set, name));
  if (both !== undefined) {
    throw invalidField(
      attributeKey(both),
      'conflicting_changes',
      'It is named in set and clear. Choose one.',
    );
  }
  const attributes = { ...without(file.attributes, ...clear), ...set };
  if (Object.keys(attributes).length > MAX_ATTRIBUTES) {
    throw invalidField('attributes', 'too_many_entries', `A file has at most ${MAX_ATTRIBUTES} attributes.`);
  }
  return { ...file, attributes };
}

function previousValues(before: FileState, after: FileState): Change['previous'] {
  const differences = (old: Record<string, Value>, next: Record<string, Value>): [string, Value | null][] =>
    [...new Set([...Object.keys(old), ...Object.keys(next)])]
      .filter((key) => !sameValue(own(old, key), own(next, key)))
      .map((key) => [key, own(old, key) ?? null]);
  return Object.fromEntries([
    ...differences(before.fields, after.fields),
    ...differences(before.attributes, after.attributes).map(([name, value]) => [attributeKey(name), value]),
  ]);
}

function requireRoom(before: FileState, after: FileState): void {
  const bytes = jsonBytes(after);
  if (bytes > MAX_FILE_BYTES && bytes > jsonBytes(before)) {
    throw invalidField(
      'fields',
      'too_long',
      "One file's values and attributes take at most 2.5 MB together.",
    );
  }
}

async function requireLinkTargets(
  services: Services,
  viewer: Viewer,
  before: FileState,
  after: FileState,
): Promise<void> {
  const added = Object.entries(after.fields).flatMap(([key, value]) => {
    const field = viewer.fields.get(key);
    if (!field || value === own(before.fields, key)) return [];
    const had = new Set(linksIn(field, own(before.fields, key)));
    return linksIn(field, value).flatMap((id) => (had.has(id) ? [] : [{ key, id }]));
  });
  const broken = await findBrokenLinks(
    services,
    viewer,
    added.map(({ id }) => id),
  );
  const faults: Fault[] = added
    .filter(({ id }) => broken.has(id))
    .map(({ key, id }) => ({
      field: key,
      code: 'unknown_file',
      detail: `There is no file with the id ${quote(id)}.`,
    }));
  if (faults.length > 0) throw invalid('invalid_values', faults);
}
