import type { EventName } from '../../contract/events.ts';
import type { AttributeChanges, FieldChanges, Origin } from '../../contract/values.ts';
import { MAX_ATTRIBUTES } from '../../contract/values.ts';
import { own, without } from '../../util/collections.ts';
import { invalidField } from '../../util/errors.ts';
import type { Change, Facts, FileState } from '../files/record.ts';
import { attributeKey } from '../files/record.ts';
import type { Value } from '../values/value.ts';
import { sameValue } from '../values/value.ts';

/** Values with their origins, ready to be stored. `null` clears. */
export type Accepted = Record<string, { value: Value; origin: Origin } | null>;

/** What a write wants to do to a file. */
export interface Plan {
  /** The default is `file.fields_changed` or `folder.fields_changed`. */
  event?: EventName;
  details?: Record<string, unknown>;
  /** Records the change in history without publishing its event. */
  silent?: boolean;
  /** Goes into history, even if nothing else changes. */
  decision?: Change['decision'];
  facts?: Partial<Facts>;
  /** The object in `facts` is a verified copy of this one, whatever its ETag. */
  copyOf?: Pick<Facts, 'etag'>;
  /** Held to the schema and to the author's permissions. */
  changes?: FieldChanges;
  /** Refuses to leave a required field empty. For a person's own save. */
  complete?: boolean;
  /** What an extractor adds to the origins of the fields in `changes`. */
  evidence?: Record<string, Pick<Origin, 'extractor' | 'confidence' | 'text' | 'box'>>;
  /** Stored values that were checked earlier, such as an upload's. They go in as they are. */
  accepted?: Accepted;
  /** Checked values from a hook. They go in last, over changes and defaults. */
  amended?: Accepted;
  /** The images that signatures in `accepted` and `amended` refer to, by hash. */
  images?: [string, string][];
  attributes?: AttributeChanges;
}

export interface Decision {
  /** The file as it would be, with its version not yet raised. */
  file: FileState;
  /** Absent if the plan changes nothing. */
  change: Change | undefined;
  images: Map<string, string>;
}

export function withAccepted(file: FileState, accepted: Accepted | undefined): FileState {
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

export function withAttributes(file: FileState, { set = {}, clear = [] }: AttributeChanges): FileState {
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

export function previousValues(before: FileState, after: FileState): Change['previous'] {
  const differences = (old: Record<string, Value>, next: Record<string, Value>): [string, Value | null][] =>
    [...new Set([...Object.keys(old), ...Object.keys(next)])]
      .filter((key) => !sameValue(own(old, key), own(next, key)))
      .map((key) => [key, own(old, key) ?? null]);
  return Object.fromEntries([
    ...differences(before.fields, after.fields),
    ...differences(before.attributes, after.attributes).map(([name, value]) => [attributeKey(name), value]),
  ]);
}

/** The keys of the fields whose values differ. */
export function differingFields(left: FileState, right: FileState): string[] {
  const keys = new Set([...Object.keys(left.fields), ...Object.keys(right.fields)]);
  return [...keys].filter((key) => !sameValue(own(left.fields, key), own(right.fields, key)));
}

/** Some fields of a file, in the form that gives another state of it the same values. */
export function acceptedFrom({ fields, origins }: FileState, keys: string[]): Accepted {
  const entries = keys.map((key) => {
    const [value, origin] = [own(fields, key), own(origins, key)];
    return [key, value !== undefined && origin ? { value, origin } : null];
  });
  return Object.fromEntries(entries);
}
