import type { UseQueryResult } from '@tanstack/react-query';
import type { View } from '../../../shared/contract/views.ts';
import { api } from '../api/client.ts';
import { useList } from '../api/queries.ts';
import { type Browse, COUNT } from './browse.ts';

export function useViews(): UseQueryResult<View[]> {
  return useList(['views'], (query) => api.views.list({ query }));
}

export function browseOf(view: View): Browse {
  const { key, share, folder, text, filter, sort, columns, rowsFrom, rowFilter, chart } = view;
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
    by: chart?.groupBy,
    mode: chart ? 'chart' : rowsFrom && 'table',
  };
}
