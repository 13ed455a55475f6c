import { useMemo } from 'react';
import { useLocation, useSearch } from 'wouter';
import type { Filter } from '../../../shared/contract/filter.ts';
import type { Selection } from '../../../shared/contract/search.ts';
import { isObject } from '../model/fields.ts';
import { joined } from '../model/filter-tree.ts';

/** A facet's value, or a range of numbers from its start up to the next one's. */
export type Pick = string | number | boolean | null | [from: number, to: number];

/** What the files screen shows. All of it is in the address, so that a link shows the same. */
export interface Browse {
  share?: string;
  folder?: string;
  q?: string;
  filter?: Filter;
  picks?: Record<string, Pick[]>;
  sort?: string;
  columns?: string[];
  mode?: string;
  /** The table's multiple field. */
  rows?: string;
  /** Which of its entries get a row. */
  rowFilter?: Filter;
  /** The chart's number, and what the chart or the board is grouped by. */
  sum?: string;
  by?: string;
  /** The saved view that this began as. */
  view?: string;
  /** The file in the panel. */
  file?: string;
  /** The file in the lightbox. */
  look?: string;
  /** Only these files, as after an upload. Commas separate their ids. */
  ids?: string;
}

/** All files, with those that changed last first. */
export const RECENT: Browse = { sort: '-$modifiedAt', columns: ['$size', '$modifiedAt'] };

export function isRecent({ share, view, sort }: Browse): boolean {
  return !share && !view && sort === RECENT.sort;
}

/** As a chart's number, it counts files. */
export const COUNT = '$count';

const TEXTS = [
  'share',
  'folder',
  'q',
  'sort',
  'mode',
  'rows',
  'sum',
  'by',
  'view',
  'file',
  'look',
  'ids',
] as const;

function jsonIn(text: string | null): unknown {
  try {
    return JSON.parse(text ?? 'null');
  } catch {
    return undefined;
  }
}

export function browseIn(search: string): Browse {
  const query = new URLSearchParams(search);
  const [filter, rowFilter, picks] = ['filter', 'rowFilter', 'picks'].map((name) => jsonIn(query.get(name)));
  return {
    ...Object.fromEntries(TEXTS.map((name) => [name, query.get(name) || undefined])),
    filter: isObject(filter) ? filter : undefined,
    rowFilter: isObject(rowFilter) ? rowFilter : undefined,
    picks:
      isObject(picks) && Object.values(picks).every(Array.isArray) ? (picks as Browse['picks']) : undefined,
    columns: query.has('column') ? query.getAll('column') : undefined,
  };
}

export function addressOf({ filter, rowFilter, picks, columns = [], ...texts }: Browse): string {
  const query = new URLSearchParams();
  for (const name of TEXTS) if (texts[name]) query.set(name, texts[name]);
  for (const [name, json] of Object.entries({ filter, rowFilter, picks })) {
    if (json && Object.keys(json).length > 0) query.set(name, JSON.stringify(json));
  }
  for (const column of columns) query.append('column', column);
  return query.size > 0 ? `/files?${query}` : '/files';
}

/** `replace` is for changes, such as typing, that should not each be a step in the history. */
export type ChangeBrowse = (changes: Browse, options?: { replace?: boolean }) => void;

export function useBrowse(): [Browse, ChangeBrowse] {
  const [, navigate] = useLocation();
  // This hook decodes the query once too often for a "%" in a path, so it only says when to read it anew.
  useSearch();
  const { search } = location;
  return useMemo(
    () => [
      browseIn(search),
      (changes, options) => navigate(addressOf({ ...browseIn(location.search), ...changes }), options),
    ],
    [search, navigate],
  );
}

export function isSearching({ share, q, filter, picks, view, ids }: Browse): boolean {
  return !share || Boolean(q || filter || picks || view || ids);
}

function testFor(pick: Pick): object {
  if (pick === null) return { _null: true };
  return Array.isArray(pick) ? { _gte: pick[0], _lt: pick[1] } : { _eq: pick };
}

/** The files at and below the folder that pass the text, the filter and the facets. */
export function selectionOf({ share, folder, q, filter, picks = {}, ids }: Browse): Selection {
  const picked = Object.entries(picks).map(([key, values]) =>
    joined(
      '_or',
      values.map((pick) => ({ [key]: testFor(pick) })),
    ),
  );
  if (ids) picked.push({ $id: { _in: ids.split(',') } });
  return {
    share,
    folder,
    text: q,
    textMode: q ? 'broad' : undefined,
    filter: joined('_and', [filter, ...picked]),
  };
}

/** The best match comes first, until a column is chosen. */
export function orderOf({ q, sort }: Browse): { sort: string[]; collation: 'natural' } {
  const usual = q ? ['$relevance', '$name'] : ['$name'];
  return { sort: sort ? [sort] : usual, collation: 'natural' };
}

/** A glob that matches just this text. */
export function literally(text: string): string {
  return text.replace(/[\\*?[\]{},]/g, '\\$&');
}

export function parentOf(path: string): string {
  return path.replace(/[^/]*\/?$/, '');
}
