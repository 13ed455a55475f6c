import * as z from 'zod';
import type { Viewer } from '../access/viewer.ts';
import type { SearchRequest, SearchResult } from '../contract/search.ts';
import { invalidField } from '../errors.ts';
import { isFolderPath, type Place } from '../files/paths.ts';
import { presentFiles } from '../files/present.ts';
import { BadFilter, builtInColumn, resolveTarget } from '../filter/columns.ts';
import { and, type Column, type Condition, columnsIn, or, some } from '../filter/condition.ts';
import { filterContextOf } from '../filter/context.ts';
import { parseFilter } from '../filter/parse.ts';
import type { Services } from '../services.ts';
import { decodeCursor, encodeCursor } from '../util/pages.ts';
import type { Found, Ordering, Position, Query } from './query.ts';

function inShare(share: string): Condition {
  return some(builtInColumn('share'), { op: 'in', values: [share] });
}

function atOrBelow(path: string): Condition {
  if (path === '') return and();
  return some(
    builtInColumn('path'),
    isFolderPath(path) ? { op: 'startsWith', text: path } : { op: 'in', values: [path] },
  );
}

function readableBy(viewer: Viewer): Condition {
  return viewer.admin
    ? and()
    : or(...viewer.grants.map(({ share, path }: Place) => and(inShare(share), atOrBelow(path))));
}

/** The files that a request selects among those that the viewer may read. */
export function selectionOf(
  viewer: Viewer,
  request: Pick<SearchRequest, 'filter' | 'share' | 'folder'>,
): Condition {
  const filter = parseFilter(request.filter ?? {}, filterContextOf(viewer));
  const namesKind = columnsIn(filter).some(({ source, key }) => source === 'builtIn' && key === 'kind');
  return and(
    filter,
    readableBy(viewer),
    namesKind ? and() : some(builtInColumn('kind'), { op: 'in', values: ['file'] }),
    request.share === undefined ? and() : inShare(request.share),
    atOrBelow(request.folder ?? ''),
  );
}

function comparableColumn(viewer: Viewer, name: string): Column {
  try {
    const { column, field } = resolveTarget(name, viewer.fields);
    if (column.kind === 'object')
      throw new BadFilter('wrong_type', `A ${field?.type} cannot be sorted or counted by.`);
    return column;
  } catch (error) {
    throw error instanceof BadFilter ? invalidField(name, error.code, error.message) : error;
  }
}

function positionShape(sort: Ordering[]): z.ZodType<Position> {
  const typeOf = ({ kind }: Column): string => (kind === 'number' || kind === 'boolean' ? kind : 'string');
  const value = z.union([
    z.string().refine((text) => text.isWellFormed()),
    z.number(),
    z.boolean(),
    z.null(),
  ]);
  return z
    .object({ id: z.string().regex(/^\w+$/), values: z.array(value).length(sort.length) })
    .refine(({ values }) =>
      sort.every(({ column }, at) => values[at] === null || typeof values[at] === typeOf(column)),
    );
}

export function runQuery(services: Services, query: Query): Promise<Found> {
  return services.functions.invoke<Found>('search', query);
}

export async function search(
  services: Services,
  viewer: Viewer,
  request: SearchRequest,
): Promise<SearchResult> {
  const { facets = [], limit, fresh = [] } = request;
  const sort = (request.sort?.length ? request.sort : ['$path']).map((name) => ({
    column: comparableColumn(viewer, name.replace(/^-/, '')),
    descending: name.startsWith('-'),
  }));
  const found = await runQuery(services, {
    where: selectionOf(viewer, request),
    sort,
    facets: facets.map((name) => comparableColumn(viewer, name)),
    limit,
    after: decodeCursor(request.cursor, positionShape(sort)),
    fresh,
  });
  return {
    items: await presentFiles(services, viewer, found.files),
    total: found.total,
    nextCursor: found.next && encodeCursor(found.next),
    facets: Object.fromEntries(facets.map((name, index) => [name, found.facets[index] ?? []])),
  };
}
