import type { UseQueryResult } from '@tanstack/react-query';
import type { View } from '../../../shared/contract/views.ts';
import { api } from '../api/client.ts';
import { useList } from '../api/queries.ts';
import { same } from '../model/fields.ts';
import { type Browse, COUNT, selectionOf } from './browse.ts';

export function useViews(): UseQueryResult<View[]> {
  return useList(['views'], (query) => api.views.list({ query }));
}

export function browseOf(view: View): Browse {
  const { key, share, folder, text, filter, sort, columns, rowsFrom, rowFilter, chart, layout } = view;
  return {
    view: key,
    share,
    folder,
    q: text,
    filter,
    sort: sort?.[0],
    columns,
    rows: rowsFrom,
    rowFilter,
    sum: chart?.field === null ? COUNT : chart?.field,
    by: chart?.groupBy ?? layout?.groupBy,
    mode: chart ? 'chart' : rowsFrom ? 'table' : layout?.type,
  };
}

/** What saving a view keeps of the screen. */
function savedPartOf(browse: Browse): object {
  const { sort, columns = [], mode = 'list', rows, rowFilter, sum, by } = browse;
  const ofModes: Record<string, object> = { table: { rows, rowFilter }, chart: { sum, by }, board: { by } };
  return { ...selectionOf(browse), sort, columns, mode, ...ofModes[mode] };
}

/** Whether the screen shows something else than the view that it began as. */
export function differsFrom(view: View, browse: Browse): boolean {
  return !same(savedPartOf(browseOf(view)), savedPartOf(browse));
}
