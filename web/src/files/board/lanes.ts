import { useQueries } from '@tanstack/react-query';
import { useRef, useState } from 'react';
import type { FieldDefinition, FieldOf } from '../../../../shared/contract/fields.ts';
import type { File } from '../../../../shared/contract/files.ts';
import type { SearchResult } from '../../../../shared/contract/search.ts';
import { type Browse, orderOf, selectionOf } from '../../browse/browse.ts';
import { freshIds } from '../../browse/queries.ts';
import { searches } from '../../browse/searches.ts';
import { optionsOf } from '../../model/fields.ts';
import { joined } from '../../model/filter-tree.ts';

/** With the two other lanes and the rest of the view, they still go out as one search. */
const MOST_OPTIONS = 20;
const CARDS = { first: 30, more: 100, most: 1000 };
const LIVE_EVERY_MS = 10_000;

export const UNSET = '$unset';
export const OTHER = '$other';

export interface Lane {
  /** `option:KEY`, `UNSET` or `OTHER`. */
  id: string;
  label: string;
  /** The option that a card gets here. */
  value: string | undefined;
  files: File[];
  total: number;
  showMore?(): void;
}

export interface Lanes {
  data: Lane[] | undefined;
  error: unknown;
  refetch(): unknown;
}

export function canGroup(field: FieldDefinition | undefined): field is FieldOf<'select'> {
  return field?.type === 'select' && !field.multiple;
}

function definitionsOf(
  field: FieldOf<'select'>,
): (Pick<Lane, 'id' | 'label' | 'value'> & { test: object })[] {
  const options = optionsOf(field).slice(0, MOST_OPTIONS);
  const others = options.length > 0 && { _nin: options.map(({ value }) => value) };
  return [
    { id: UNSET, label: 'Not set', value: undefined, test: { _null: true } },
    ...options.map(({ value, label }) => ({ id: `option:${value}`, label, value, test: { _eq: value } })),
    { id: OTHER, label: 'Other', value: undefined, test: { _nnull: true, ...others } },
  ];
}

/** The files at and below the folder, in a lane for each option. Without a field, it asks nothing. */
export function useLanes(browse: Browse, field: FieldOf<'select'> | undefined): Lanes {
  const [limits, setLimits] = useState<Record<string, number>>({});
  const definitions = field ? definitionsOf(field) : [];
  const selection = selectionOf(browse);
  const results = useQueries({
    queries: definitions.map(({ id, test }) => {
      const filter = joined('_and', [selection.filter, { [field?.key ?? '']: test }]);
      const body = { ...selection, filter, ...orderOf(browse), limit: limits[id] ?? CARDS.first };
      return {
        queryKey: ['files', 'board', body],
        queryFn: ({ signal }: { signal: AbortSignal }) =>
          searches.query({ body: { ...body, fresh: freshIds() }, signal }),
        refetchInterval: LIVE_EVERY_MS,
      };
    }),
  });

  // While a lane loads more, or someone types, its cards stay.
  const place = `${browse.share}/${browse.folder} ${field?.key}`;
  const last = useRef({ place, pages: new Map<string, SearchResult>() });
  if (last.current.place !== place) last.current = { place, pages: new Map() };
  const lanes = definitions.flatMap(({ id, label, value }, index): Lane[] => {
    const page = results[index]?.data ?? last.current.pages.get(id);
    if (!page) return [];
    last.current.pages.set(id, page);
    const limit = Math.min(CARDS.most, page.items.length + CARDS.more);
    const hasMore = page.items.length < Math.min(page.total, limit);
    const showMore = hasMore ? () => setLimits({ ...limits, [id]: limit }) : undefined;
    return [{ id, label, value, files: page.items, total: page.total, showMore }];
  });
  return {
    data: lanes.length === definitions.length ? lanes : undefined,
    error: results.find(({ error }) => error)?.error,
    refetch: () => Promise.all(results.map(({ refetch }) => refetch())),
  };
}
