/** Reads the names in sorts, facets and columns, and the cursors that go with a sort. */

import * as z from 'zod';
import type { Collation, Selection } from '../../contract/search.ts';
import type { Viewer } from '../../model/access/viewer.ts';
import { optionsOf } from '../../model/field-types/select.ts';
import { BadFilter, partsOf, resolveTarget, type Target } from '../../model/filter/columns.ts';
import type { Sought } from '../../model/filter/sought.ts';
import { readTerms } from '../../model/filter/text.ts';
import { filterContextOf } from '../../model/flags/filter-context.ts';
import { flaggedFor } from '../../model/flags/flag-rules.ts';
import { invalidField } from '../../util/errors.ts';
import type { Ordering, Position } from './query.ts';
import { relevancePoints } from './relevance.ts';

const RELEVANCE = /^-?\$relevance$/;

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

/** The terms of a request's text that look for words which a file must have. */
export function soughtBy(viewer: Viewer, { text = '', textMode }: Selection): Sought[] {
  const terms = readTerms(text, filterContextOf(viewer), textMode);
  return terms.flatMap(({ sought, negated }) => (sought && !negated ? [sought] : []));
}

export interface Sorting extends Selection {
  sort?: string[];
  collation?: Collation;
}

export function orderingOf(viewer: Viewer, name: string, request: Sorting = {}): Ordering {
  const descending = name.startsWith('-');
  if (/^-?\$flagged$/.test(name)) return { points: [{ holds: flaggedFor(viewer), worth: 1 }], descending };
  if (RELEVANCE.test(name))
    return { points: relevancePoints(soughtBy(viewer, request)), descending: !descending };
  const { column, field } = sortTarget(viewer, name);
  const isName = column.kind === 'text' && !/^-?\$(id|kind)$/.test(name);
  if (request.collation !== 'natural' || !isName) return { column, descending };
  if (field?.type === 'select') return { column, descending, order: optionsOf(field).map(({ key }) => key) };
  return { column, descending, natural: true };
}

export function orderingsOf(viewer: Viewer, request: Sorting): Ordering[] {
  const { sort = [] } = request;
  // Many files have the same score.
  const names = sort.every((name) => RELEVANCE.test(name)) ? [...sort, '$path'] : sort;
  return names.map((name) => orderingOf(viewer, name, request));
}

function typeSortedBy(ordering: Ordering): string {
  const kind = 'points' in ordering || ordering.order ? 'number' : ordering.column.kind;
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
