import type { File } from '../../contract/files.ts';
import type { SearchRequest, SearchResult, Selection } from '../../contract/search.ts';
import { presentFiles } from '../../core/files/present.ts';
import type { Services } from '../../core/services.ts';
import { atOrBelow, inShare, isKind, readableBy } from '../../model/access/places.ts';
import type { Viewer } from '../../model/access/viewer.ts';
import { settings } from '../../model/config/settings.ts';
import { and, builtIns, type Condition, columnsIn } from '../../model/filter/condition.ts';
import { parseFilter } from '../../model/filter/parse.ts';
import { parseText } from '../../model/filter/text.ts';
import { filterContextOf } from '../../model/flags/filter-context.ts';
import { flaggedFor } from '../../model/flags/flag-rules.ts';
import { isPlainObject } from '../../util/collections.ts';
import { countFitting, decodeCursor, encodeCursor } from '../../util/pages.ts';
import { highlightsOf } from './highlights.ts';
import { comparableTarget, orderingsOf, positionShape, soughtBy } from './names.ts';
import { ask, type Facet, type Found, type Query } from './query.ts';

const OFFERED_BUILT_INS = ['$share', '$extension', '$size', '$contentType', '$modifiedAt'];

function namesKind(filter: unknown): boolean {
  if (Array.isArray(filter)) return filter.some(namesKind);
  return (
    isPlainObject(filter) && ('$kind' in filter || [filter._and, filter._or, filter._not].some(namesKind))
  );
}

/** The files that a request selects among those that the viewer may read. */
export function selectionOf(viewer: Viewer, request: Selection, now = Date.now()): Condition {
  const context = filterContextOf(viewer, now);
  const filter = parseFilter(request.filter ?? {}, context);
  const text = parseText(request.text ?? '', context, request.textMode);
  const withFolders =
    namesKind(request.filter) ||
    columnsIn(text).some(({ source, key }) => source === 'builtIn' && key === 'kind');
  return and(
    filter,
    readableBy(viewer),
    withFolders ? and() : isKind('file'),
    request.share === undefined ? and() : inShare(request.share),
    atOrBelow(request.folder ?? ''),
    text,
  );
}

/** In the order of the schema, with the built-ins after the fields. */
function facetNames(viewer: Viewer, wanted: SearchRequest['facets']): string[] {
  if (!wanted) return [];
  const offered = [...viewer.fields.values()]
    .filter(({ filterable, type }) => filterable && !['location', 'signature', 'record'].includes(type))
    .map(({ key }) => key);
  const order = [...viewer.fields.keys(), ...builtIns.map((key) => `$${key}`)];
  const rank = (name: string): number => {
    const at = order.indexOf(name.split('.')[0] ?? '');
    return at === -1 ? order.length : at;
  };
  const names = wanted === true ? [...offered, ...OFFERED_BUILT_INS] : [...new Set(wanted)];
  return names.sort((left, right) => rank(left) - rank(right));
}

function facetOf(viewer: Viewer, name: string): Facet {
  return name === '$flagged' ? { holds: flaggedFor(viewer) } : comparableTarget(viewer, name).column;
}

export function runQuery(services: Services, query: Query): Promise<Found> {
  return ask(services, 'find', query);
}

/**
 * A page of files as the viewer sees them. The search function's answer may be cut short by values that are
 * hidden from the viewer, so it is asked again until the page is as long as it would be without them.
 */
export async function findPage(
  services: Services,
  viewer: Viewer,
  query: Query,
): Promise<Omit<Found, 'files'> & { files: File[] }> {
  const first = await runQuery(services, query);
  const files = await presentFiles(services, viewer, first.files);
  let { positions, next } = first;
  while (next && files.length < query.limit && countFitting(files) === files.length) {
    const more = await runQuery(services, {
      ...query,
      facets: [],
      after: next,
      limit: query.limit - files.length,
    });
    files.push(...(await presentFiles(services, viewer, more.files)));
    positions = [...positions, ...more.positions];
    next = more.next;
  }
  const count = countFitting(files);
  return {
    ...first,
    files: files.slice(0, count),
    positions,
    next: count < files.length ? (positions[count - 1] ?? null) : next,
  };
}

export async function search(
  services: Services,
  viewer: Viewer,
  request: SearchRequest,
): Promise<SearchResult> {
  const facets = facetNames(viewer, request.facets);
  const sort = orderingsOf(viewer, request);
  const found = await findPage(services, viewer, {
    where: selectionOf(viewer, request),
    sort,
    facets: facets.map((name) => facetOf(viewer, name)),
    limit: request.limit,
    after: request.cursor == null ? undefined : decodeCursor(request.cursor, positionShape(sort)),
    fresh: request.fresh ?? [],
    timeZone: viewer.config.get(settings).timeZone,
  });
  return {
    items: found.files,
    total: found.total,
    nextCursor: found.next && encodeCursor(found.next),
    facets: Object.fromEntries(facets.map((name, index) => [name, found.facets[index] ?? []])),
    ...(request.highlights && {
      highlights: await highlightsOf(services, found.files, soughtBy(viewer, request)),
    }),
  };
}
