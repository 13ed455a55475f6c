import type { FieldDefinition } from '../../contract/fields.ts';
import type { FieldChanges, Origin } from '../../contract/values.ts';
import { own, without } from '../../util/collections.ts';
import { type Fault, invalid, refused } from '../../util/errors.ts';
import { quote, suggest } from '../../util/text.ts';
import type { Viewer } from '../access/viewer.ts';
import { plainContext, readValue, toValue } from '../field-types/field-values.ts';
import { foldersAround, type Place } from '../files/paths.ts';
import type { FileState } from '../files/record.ts';
import { assignments, type FieldUse, fieldsOfCategory } from '../schema/catalog.ts';
import { layoutOf } from '../schema/layout.ts';
import { type Entry, entriesOf, sameValue } from '../values/value.ts';
import { applyEdit, editsIn, type FieldEdit, rightsFor } from './field-edits.ts';
import { wouldRenew } from './vouching.ts';

export interface ValueWrite {
  changes: FieldChanges;
  /** The origin to give a field that changes. */
  originOf(key: string): Origin;
  /** Receives the images that new signatures refer to. */
  images: Map<string, string>;
  /** A person's save must leave no required field empty that they could fill. Machines fill one by one. */
  complete: boolean;
}

interface Outcome {
  file: FileState;
  faults: Fault[];
  denials: Fault[];
}

/** Applies changes to a file's values, or throws with every fault that it found. */
export function changeValues(viewer: Viewer, file: FileState, write: ValueWrite): FileState {
  const edits = editsIn(write.changes);
  const usesBefore = layoutOf(viewer.config, file).uses;
  let outcome = applyEdits(viewer, file, edits, usesBefore, write);

  // The new values may bring the file under a further category, whose fields the same write can then fill.
  const usesAfter = layoutOf(viewer.config, outcome.file).uses;
  const uses = new Map([...usesBefore, ...usesAfter]);
  if (edits.some(({ key }) => uses.get(key)?.field !== usesBefore.get(key)?.field)) {
    outcome = applyEdits(viewer, file, edits, uses, write);
  }

  const strays = edits.filter(({ key }) => !uses.has(key) && gainsEntries(file, outcome.file, key));
  const isStray = ({ field }: Fault): boolean => strays.some(({ key }) => key === field);
  const denials = outcome.denials.filter((denial) => !isStray(denial));
  if (denials.length > 0) throw refused(403, 'forbidden', denials);

  const faults = [...outcome.faults, ...strays.map(({ key }) => notGiven(viewer, file, key))];
  if (write.complete && outcome.file !== file && file.kind === 'file') {
    const missing = missingFields(viewer, file, outcome.file, usesAfter);
    faults.push(...missing.filter(({ field }) => !faults.some((fault) => fault.field === field)));
  }
  if (faults.length > 0) throw invalid('invalid_values', faults);
  return outcome.file;
}

function applyEdits(
  viewer: Viewer,
  file: FileState,
  edits: FieldEdit[],
  uses: ReadonlyMap<string, FieldUse>,
  { originOf, images }: ValueWrite,
): Outcome {
  const outcome: Outcome = { file, faults: [], denials: [] };
  for (const edit of edits) {
    const definition = viewer.fields.get(edit.key);
    if (!definition) {
      outcome.faults.push(unknownField(viewer, edit.key));
      continue;
    }
    const field = uses.get(edit.key)?.field ?? definition;
    const origin = originOf(edit.key);
    const existing = entriesOf(own(file.fields, edit.key));
    const { entries, faults } = applyEdit(edit, field, { ...origin, images, existing }, viewer.config);
    outcome.faults.push(...faults);
    if (faults.length > 0) continue;
    if (sameValue(entries, existing)) {
      const mayRenew = edit.set && (viewer.may('write', field) || viewer.may('edit', field));
      if (mayRenew && wouldRenew(field, file, origin))
        outcome.file = withEntries(outcome.file, field, entries, origin);
      continue;
    }

    const rights = rightsFor(edit, field, existing.length === 0);
    if (!rights.some((right) => viewer.may(right, field))) {
      const detail = `You need the ${rights.join(' or ')} permission for this.`;
      outcome.denials.push({ field: edit.key, code: 'forbidden', detail });
    }
    outcome.file = withEntries(outcome.file, field, entries, origin);
  }
  return outcome;
}

export function unknownField(viewer: Viewer, key: string): Fault {
  const detail = `There is no field ${quote(key)}.${suggest(key, viewer.fields.keys())}`;
  return { field: key, code: 'unknown_field', detail };
}

/** Names a folder in which the file would have the field, or else the one that lacks a category for it. */
function notGiven(viewer: Viewer, file: FileState, key: string): Fault {
  const { config } = viewer;
  const named = ({ share, path }: Place): string =>
    path ? `the folder ${quote(path)}` : `the share ${share}`;
  const giving = config
    .all(assignments)
    .find((place) => viewer.has('read', place) && fieldsOfCategory(config, place.category).includes(key));
  const here = named({ share: file.share, path: foldersAround(file.path)[0] ?? '' });
  const elsewhere = giving ? `Files in ${named(giving)} have it. ` : '';
  const advice = `${elsewhere}To have it here, give ${here} a category with this field.`;
  return {
    field: key,
    code: 'unknown_field',
    detail: `No category gives this field to this file. ${advice}`,
  };
}

function gainsEntries(before: FileState, after: FileState, key: string): boolean {
  const had = entriesOf(own(before.fields, key));
  const has = entriesOf(own(after.fields, key));
  return has.length > had.length || has.some((entry) => !had.some((old) => sameValue(old, entry)));
}

function missingFields(
  viewer: Viewer,
  before: FileState,
  after: FileState,
  uses: ReadonlyMap<string, FieldUse>,
): Fault[] {
  const couldFill = (field: FieldDefinition): boolean =>
    own(before.fields, field.key) !== undefined ||
    rightsFor({}, field, true).some((right) => viewer.may(right, field));
  return [...uses.values()]
    .filter(({ field, required }) => required && own(after.fields, field.key) === undefined)
    .filter(({ field }) => viewer.fields.has(field.key) && couldFill(field))
    .map(({ field }) => ({
      field: field.key,
      code: 'required_missing',
      detail: `${field.name} is required.`,
    }));
}

/** Gives a field these entries. Those that it had already keep their record of who added them. */
function withEntries(file: FileState, field: FieldDefinition, entries: Entry[], origin: Origin): FileState {
  const { key } = field;
  const value = toValue(field, entries);
  if (value === undefined)
    return { ...file, fields: without(file.fields, key), origins: without(file.origins, key) };
  const added = field.multiple && { entries: whoAdded(file, key, entries, origin) };
  return {
    ...file,
    fields: { ...file.fields, [key]: value },
    origins: { ...file.origins, [key]: { ...origin, ...added } },
  };
}

function whoAdded(file: FileState, key: string, entries: Entry[], now: Origin): Origin['entries'] {
  const before = own(file.origins, key) ?? now;
  const earlier = Map.groupBy(
    entriesOf(own(file.fields, key)).map((entry, index) => ({
      entry,
      added: before.entries?.[index] ?? before,
    })),
    ({ entry }) => JSON.stringify(entry),
  );
  return entries.map((entry) => {
    const { by, at } = earlier.get(JSON.stringify(entry))?.shift()?.added ?? now;
    return { by, at };
  });
}

/** Fills what is unset from the defaults of the categories that a new or moved file has come under. */
export function withDefaults(
  viewer: Viewer,
  before: FileState | undefined,
  file: FileState,
  at: string,
): FileState {
  const earlier = before ? layoutOf(viewer.config, before).categories : [];
  const arrived = layoutOf(viewer.config, file).categories.filter((category) => !earlier.includes(category));
  let filled = file;
  for (const use of arrived.flatMap(({ uses }) => uses)) {
    if (use.default === undefined || own(filled.fields, use.field.key) !== undefined) continue;
    const { entries, faults } = readValue(use.field, use.default, plainContext(), viewer.config);
    if (faults.length === 0)
      filled = withEntries(filled, use.field, entries, { source: 'default', by: null, at });
  }
  return filled;
}
