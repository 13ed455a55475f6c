import './results.css';
import { Button, Group, Select, Stack, Text } from '@mantine/core';
import { IconDownload, IconTable } from '@tabler/icons-react';
import { useInfiniteQuery } from '@tanstack/react-query';
import type { ReactNode } from 'react';
import type { FieldDefinition } from '../../../shared/contract/fields.ts';
import { useAction } from '../api/queries.ts';
import { useWorkspace } from '../api/workspace.ts';
import { type Browse, type ChangeBrowse, orderOf, selectionOf } from '../browse/browse.ts';
import { LinkTo } from '../browse/file-link.tsx';
import { freshIds } from '../browse/queries.ts';
import { searches } from '../browse/searches.ts';
import { RowFilter } from '../filters/row-filter.tsx';
import { choicesOf, isNumeric } from '../model/fields.ts';
import { withParts } from '../model/parts.ts';
import { TableFrame } from '../ui/data-table.tsx';
import { count } from '../ui/format.ts';
import { Empty, Loaded, More } from '../ui/states.tsx';
import { ValueView } from '../values/value-view.tsx';
import { exportSheet } from './export-sheet.ts';
import { Total } from './table-total.tsx';

const PAGE_ROWS = 200;
const FORMATS = ['xlsx', 'csv'] as const;

/** The grid's columns, with the parts of the field that gives the rows. */
function columnsFor(shown: FieldDefinition[], rowsFrom: FieldDefinition | undefined): FieldDefinition[] {
  const expand = (field: FieldDefinition): FieldDefinition[] =>
    field.type === 'record' ? withParts(field).slice(1) : [field];
  const own = shown.filter(({ key }) => key !== rowsFrom?.key && key !== '$flagged');
  return rowsFrom ? [...own, ...expand(rowsFrom)] : own;
}

export default function TableView({
  browse,
  change,
  shown,
}: {
  browse: Browse;
  change: ChangeBrowse;
  shown: FieldDefinition[];
}): ReactNode {
  const { schema, fields } = useWorkspace();
  const rowsFrom = fields.get(browse.rows ?? '');
  const columns = columnsFor(shown, rowsFrom);
  const selection = {
    ...selectionOf(browse),
    rowsFrom: rowsFrom?.key,
    rowFilter: rowsFrom && browse.rowFilter,
  };
  const body = {
    ...selection,
    columns: columns.map(({ key }) => key),
    ...orderOf(browse),
  };
  const table = useInfiniteQuery({
    queryKey: ['files', 'table', body],
    queryFn: ({ pageParam: cursor, signal }) =>
      searches.table({ body: { ...body, cursor, limit: PAGE_ROWS, fresh: freshIds() }, signal }),
    initialPageParam: undefined as string | undefined,
    getNextPageParam: ({ nextCursor }) => nextCursor,
  });
  const rows = table.data?.pages.flatMap(({ items }) => items);
  const download = useAction((format: 'xlsx' | 'csv') => exportSheet({ ...body, format }));
  const cellClass = (field: FieldDefinition): string | undefined => (isNumeric(field) ? 'number' : undefined);

  return (
    <Stack className="results" gap="sm">
      <Group gap="xs" align="flex-end">
        <Select
          label="A row for each"
          allowDeselect={false}
          data={[
            { value: '$file', label: 'File' },
            ...choicesOf(schema.fields.filter(({ multiple }) => multiple)),
          ]}
          value={rowsFrom?.key ?? '$file'}
          onChange={(key) =>
            change({ rows: key === '$file' || key === null ? undefined : key, rowFilter: undefined })
          }
        />
        <Text c="dimmed" className="grow" pb={5} role="status">
          {table.data && count(table.data.pages[0]?.total ?? 0, 'row')}
        </Text>
        {FORMATS.map((format) => (
          <Button
            key={format}
            variant={format === 'xlsx' ? 'default' : 'subtle'}
            leftSection={format === 'xlsx' && <IconDownload />}
            disabled={!rows?.length}
            loading={download.isPending && download.variables === format}
            onClick={() => download.mutate(format)}
          >
            Download {format.toUpperCase()}
          </Button>
        ))}
      </Group>
      {rowsFrom && (
        <RowFilter
          key={rowsFrom.key}
          rowsFrom={rowsFrom}
          value={browse.rowFilter}
          onChange={(rowFilter) => change({ rowFilter }, { replace: true })}
        />
      )}
      <Loaded
        query={{ ...table, data: rows }}
        empty={
          <Empty icon={<IconTable />} title="No rows">
            Each file that the search finds gets a row here.
          </Empty>
        }
      >
        {(items) => (
          <TableFrame label="Rows">
            <thead>
              <tr>
                <th>File</th>
                {columns.map((field) => (
                  <th key={field.key} className={cellClass(field)}>
                    {field.name.split(' › ').at(-1)}
                  </th>
                ))}
              </tr>
            </thead>
            <tbody>
              {items.map((row) => (
                <tr key={`${row.id} ${row.entry}`}>
                  <td>
                    <LinkTo file={row}>{row.path.slice(browse.folder?.length)}</LinkTo>
                  </td>
                  {columns.map((field) => (
                    <td key={field.key} className={cellClass(field)}>
                      <ValueView field={field} value={row.values[field.key]} brief />
                    </td>
                  ))}
                </tr>
              ))}
            </tbody>
            {columns.some(isNumeric) && (
              <tfoot>
                <tr>
                  <td>Total</td>
                  {columns.map((field) => (
                    <td key={field.key} className="number">
                      {isNumeric(field) && <Total rows={selection} field={field} />}
                    </td>
                  ))}
                </tr>
              </tfoot>
            )}
          </TableFrame>
        )}
      </Loaded>
      <div>
        <More query={table} />
      </div>
    </Stack>
  );
}
