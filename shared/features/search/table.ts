import * as z from 'zod';
import type { TableRequest, TableResult } from '../../contract/search.ts';
import type { Services } from '../../core/services.ts';
import type { Viewer } from '../../model/access/viewer.ts';
import { presentValue } from '../../model/field-types/field-values.ts';
import { asPartOfEntry, entriesColumn, partsOf, type Target } from '../../model/filter/columns.ts';
import { and, type Column, some } from '../../model/filter/condition.ts';
import { parseEntryFilter } from '../../model/filter/parse.ts';
import { filterContextOf } from '../../model/flags/filter-context.ts';
import { distinctBy } from '../../util/collections.ts';
import { invalidField } from '../../util/errors.ts';
import { decodeCursor, encodeCursor } from '../../util/pages.ts';
import { orderingsOf, positionShape, requireTarget } from './names.ts';
import { ask, type ColumnOrdering, type Ordering, type TableQuery } from './query.ts';
import { selectionOf } from './search.ts';

export type TableDefinition = Omit<TableRequest, 'limit' | 'cursor'>;

function rowsTarget(viewer: Viewer, { rowsFrom, rowFilter }: TableDefinition): Target | undefined {
  if (rowsFrom === undefined) {
    if (rowFilter)
      throw invalidField('rowFilter', 'required', 'It needs rowsFrom, whose entries it filters.');
    return undefined;
  }
  const target = requireTarget(viewer, rowsFrom);
  if (viewer.fields.has(rowsFrom)) return target;
  throw invalidField('rowsFrom', 'not_multiple', 'Name a multiple field, whose entries become the rows.');
}

/** With `spread`, a record that has one entry in a row is shown as its parts. */
function columnsOf(viewer: Viewer, { columns, rowsFrom }: TableDefinition, spread: boolean): Target[] {
  const names = columns ?? [...viewer.fields.keys()];
  const lacksRows = rowsFrom !== undefined && !names.some((name) => name.split('.')[0] === rowsFrom);
  const targets = (lacksRows ? [...names, rowsFrom] : names).flatMap((name) => {
    const target = requireTarget(viewer, name);
    const hasOneEntry = name === rowsFrom || !target.column.multiple;
    return spread && target.field?.type === 'record' && hasOneEntry ? partsOf(target) : [target];
  });
  return distinctBy(targets, ({ name }) => name);
}

export function tableQueryOf(
  viewer: Viewer,
  table: TableDefinition,
  { spread, now }: { spread: boolean; now: number },
): Omit<TableQuery, 'limit'> {
  const query = {
    where: selectionOf(viewer, table, now),
    sort: orderingsOf(viewer, table),
    columns: columnsOf(viewer, table, spread),
    fresh: table.fresh ?? [],
  };
  const target = rowsTarget(viewer, table);
  if (!target) return query;

  const column: Column = { ...entriesColumn(target.column), multiple: true };
  const test = table.rowFilter && parseEntryFilter(table.rowFilter, target, filterContextOf(viewer, now));
  const isOfRows = (ordering: Ordering): ordering is ColumnOrdering =>
    'column' in ordering && ordering.column.source === 'field' && ordering.column.key === column.key;
  const ofEntry = (ordering: ColumnOrdering): ColumnOrdering => ({
    ...ordering,
    column: asPartOfEntry(ordering.column),
  });
  return {
    ...query,
    where: test ? and(query.where, some(column, test)) : query.where,
    // A file's rows stay together, so it goes where the first of them belongs.
    sort: query.sort.map((ordering) =>
      test && isOfRows(ordering) ? { ...ofEntry(ordering), among: { column, test } } : ordering,
    ),
    rows: { column, test, sort: query.sort.filter(isOfRows).map(ofEntry) },
  };
}

export async function searchTable(
  services: Services,
  viewer: Viewer,
  request: TableRequest,
): Promise<TableResult> {
  const query = tableQueryOf(viewer, request, { spread: true, now: Date.now() });
  const shape = z
    .tuple([positionShape(query.sort), z.int().min(0)])
    .transform(([at, skip]) => ({ ...at, skip }));
  const from = decodeCursor(request.cursor ?? undefined, shape);
  const { rows, total, next } = await ask(services, 'table', { ...query, limit: request.limit, from });

  const items = rows.map(({ cells, ...row }) => {
    const values = query.columns.flatMap(({ name, field }, at) => {
      const cell = cells[at] ?? null;
      if (cell === null) return [];
      const shaped = field && { ...field, multiple: Array.isArray(cell) };
      return [[name, shaped ? presentValue(shaped, cell, services.environment.url) : cell]];
    });
    return { ...row, values: Object.fromEntries(values) };
  });
  const columns = query.columns.map(({ name, field, column }) => ({
    key: name,
    name: field?.name ?? name,
    type: field?.type ?? (column.kind === 'text' ? 'string' : column.kind),
  }));
  return {
    columns,
    items,
    total,
    nextCursor: next && encodeCursor([{ values: next.values, id: next.id }, next.skip]),
  };
}
