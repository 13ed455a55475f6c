/** Reads the names in sorts, facets and columns, and the cursors that go with a sort. */

import * as z from 'zod';
import type { Viewer } from '../../model/access/viewer.ts';
import { BadFilter, partsOf, resolveTarget, type Target } from '../../model/filter/columns.ts';
import { flaggedFor } from '../../model/flags/flag-rules.ts';
import { invalidField } from '../../util/errors.ts';
import type { Ordering, Position } from './query.ts';

export function requireTarget(viewer: Viewer, name: string): Target {
  if (name === '$flagged' || name === '$flags') {
    throw invalidField(name, 'wrong_type', 'Flags cannot be used here. Filter by them instead.');
  }
  try {
    return resolveTarget(name, viewer.fields);
  } catch (error) {
    throw error instanceof BadFilter ? invalidField(name, error.code, error.message) : error;
  }
}

export function comparableTarget(viewer: Viewer, name: string): Target {
  const target = requireTarget(viewer, name);
  if (target.column.kind !== 'object') return target;
  const detail = `A ${target.field?.type} is counted by one of its parts, such as ${partsOf(target)[0]?.name}.`;
  throw invalidField(name, 'wrong_type', detail);
}

/** A record, a location or a signature sorts by its first part. */
function sortedBy(target: Target): Target {
  const [first] = target.column.kind === 'object' ? partsOf(target) : [];
  return first ? sortedBy(first) : target;
}

function sortTarget(viewer: Viewer, name: string): Target {
  return sortedBy(requireTarget(viewer, name.replace(/^-/, '')));
}

export function orderingOf(viewer: Viewer, name: string): Ordering {
  const descending = name.startsWith('-');
  if (/^-?\$flagged$/.test(name)) return { points: [{ holds: flaggedFor(viewer), worth: 1 }], descending };
  return { column: sortTarget(viewer, name).column, descending };
}

function sortNames(names: string[] | undefined): string[] {
  return names?.length ? names : ['$path'];
}

export function orderingsOf(viewer: Viewer, names: string[] | undefined): Ordering[] {
  return sortNames(names).map((name) => orderingOf(viewer, name));
}

function typeSortedBy(ordering: Ordering): string {
  const kind = 'points' in ordering ? 'number' : ordering.column.kind;
  return kind === 'number' || kind === 'boolean' ? kind : 'string';
}

export function positionShape(sort: Ordering[]): z.ZodType<Position> {
  const value = z.union([
    z.string().refine((text) => text.isWellFormed()),
    z.number(),
    z.boolean(),
    z.null(),
  ]);
  return z
    .object({ id: z.string().regex(/^[\w-]+$/), values: z.array(value).length(sort.length) })
    .refine(({ values }) =>
      sort.every((ordering, at) => values[at] === null || typeof values[at] === typeSortedBy(ordering)),
    );
}
