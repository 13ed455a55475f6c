import type { Viewer } from '../../../model/access/viewer.ts';
import type { Place } from '../../../model/files/paths.ts';
import { attributeName } from '../../../model/files/record.ts';
import { isPlainObject, mapValues, without } from '../../../util/collections.ts';
import type { Scope } from './templates.ts';

type Properties = Record<string, unknown>;

function isPlace(value: unknown): value is Place & Properties {
  return isPlainObject(value) && typeof value.share === 'string' && typeof value.path === 'string';
}

function visible(reader: Viewer, byField: unknown): Properties {
  const entries = Object.entries(isPlainObject(byField) ? byField : {});
  return Object.fromEntries(
    entries.filter(([key]) => reader.fields.has(key) || attributeName(key) !== undefined),
  );
}

/** A value without the files that the reader may not read, and without the fields that are hidden from them. */
function censored(reader: Viewer, value: unknown): unknown {
  const isClosed = (part: unknown): boolean => isPlace(part) && !reader.has('read', part);
  if (isClosed(value)) return null;
  if (Array.isArray(value))
    return value.filter((part) => !isClosed(part)).map((part) => censored(reader, part));
  if (!isPlainObject(value)) return value;
  if (!isPlace(value) || !('fields' in value)) return mapValues(value, (part) => censored(reader, part));
  const flags = (value.flags ?? []) as { field?: string }[];
  return {
    ...value,
    fields: visible(reader, value.fields),
    origins: visible(reader, value.origins),
    flags: flags.filter(({ field }) => field === undefined || reader.fields.has(field)),
  };
}

/**
 * What a template may show to one person. A result does not say what it was worked out from, so all results
 * are left out if one of `sources`, the fields that the steps name, is hidden from the reader.
 */
export function scopeForReader(reader: Viewer, scope: Scope, sources: string[]): Scope {
  if (reader.admin) return scope;
  const mayShowResults = sources.every((key) => reader.fields.has(key));
  const shown = mayShowResults ? scope : without(scope, 'steps', 'last', 'error');
  const { event, ...rest } = mapValues(shown, (part) => censored(reader, part));
  if (!isPlainObject(event)) return rest;
  return { ...rest, event: { ...event, changes: visible(reader, event.changes) } };
}
