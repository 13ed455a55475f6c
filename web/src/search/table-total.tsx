import { useQuery } from '@tanstack/react-query';
import type { ReactNode } from 'react';
import type { FieldDefinition } from '../../../shared/contract/fields.ts';
import type { Filter } from '../../../shared/contract/filter.ts';
import type { Selection } from '../../../shared/contract/search.ts';
import { everyPage } from '../api/client.ts';
import { freshIds } from '../browse/queries.ts';
import { searches } from '../browse/searches.ts';
import { joined } from '../model/filter-tree.ts';
import { sumOf } from '../model/parts.ts';
import { ValueView } from '../values/value-view.tsx';
import { addUp } from './sums.ts';

export interface Rows extends Selection {
  rowsFrom?: string;
  rowFilter?: Filter;
}

/** The sums of a column, one for each currency. */
async function loadSums({ rowsFrom = '', rowFilter, ...selection }: Rows, key: string): Promise<unknown[]> {
  const fresh = freshIds();
  // The API adds up all the entries of the files that it selects, so a part of them is added up here.
  if (rowFilter && key.split('.')[0] === rowsFrom) {
    const body = { ...selection, rowsFrom, rowFilter, columns: [key], fresh };
    const rows = await everyPage((page) => searches.table({ body: { ...body, ...page } }));
    return addUp(rows.map(({ values }) => values[key]));
  }
  const filter = joined('_and', [selection.filter, rowFilter && { [rowsFrom]: { _some: rowFilter } }]);
  const { items } = await searches.aggregate({ body: { ...selection, filter, field: key, fresh } });
  return items.map(sumOf);
}

/** The sum over every row, loaded or not. A file's own value counts once, however many rows it has. */
export function Total({ rows, field }: { rows: Rows; field: FieldDefinition }): ReactNode {
  const { data, error } = useQuery({
    queryKey: ['files', 'sums', rows, field.key],
    queryFn: () => loadSums(rows, field.key),
  });
  if (!data) return error ? <span title={error.message}>?</span> : '…';
  return data.map((sum, index) => (
    <div key={index}>
      <ValueView field={field} value={sum} />
    </div>
  ));
}
