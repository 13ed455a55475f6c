import { NativeSelect, Text } from '@mantine/core';
import type { ReactNode } from 'react';
import type { FieldDefinition } from '../../../shared/contract/fields.ts';
import type { SheetPreview } from '../../../shared/contract/sheets.ts';
import { useWorkspace } from '../api/workspace.ts';
import { withParts } from '../model/parts.ts';
import { TableFrame } from '../ui/data-table.tsx';

/** For each column of the sheet, what it is read as. `null` leaves it out. */
export type ColumnKeys = (string | null)[];

const OF_THE_FILE = [
  { value: '$path', label: "The file's path" },
  { value: '$share', label: "The file's storage" },
  { value: '$id', label: "The file's id" },
  { value: '$name', label: "The file's name" },
];

const CANNOT_MATCH: FieldDefinition['type'][] = ['boolean', 'location', 'signature', 'record'];

/** The ways to find a row's file with these columns. A path or an id needs no `matchBy`, so its value is empty. */
export function waysToMatch(keys: ColumnKeys, fields: FieldDefinition[]): { value: string; label: string }[] {
  const locator = keys.includes('$path') ? 'Its path' : keys.includes('$id') && 'Its id';
  const byField = fields
    .flatMap(withParts)
    .filter(({ key, type }) => keys.includes(key) && !CANNOT_MATCH.includes(type))
    .map(({ key, name }) => ({ value: key, label: name }));
  return [
    ...(locator ? [{ value: '', label: locator }] : []),
    ...(keys.includes('$name') ? [{ value: '$name', label: 'Its name' }] : []),
    ...byField,
  ];
}

/** Only what differs from how the import reads the headers by itself, since it travels in the address. */
export function mappingOf({ columns }: SheetPreview, keys: ColumnKeys, matchBy: string): string | undefined {
  const entries = columns.flatMap(({ header, key }, at) => {
    const chosen = keys[at] === '$name' && matchBy !== '$name' ? null : (keys[at] ?? null);
    // Beside `matchBy`, a header such as "ID" may be read in another way.
    const isAsRead = chosen !== null && chosen === key && !(matchBy && key.startsWith('$'));
    return isAsRead ? [] : [[header, chosen]];
  });
  return entries.length > 0 ? JSON.stringify(Object.fromEntries(entries)) : undefined;
}

interface ImportColumnsProps {
  preview: SheetPreview;
  keys: ColumnKeys;
  onChange(keys: ColumnKeys): void;
}

/** The sheet's first rows, with a choice of field above each column. */
export function ImportColumns({ preview: { columns, rows }, keys, onChange }: ImportColumnsProps): ReactNode {
  const { schema } = useWorkspace();
  const fields = schema.fields.flatMap(withParts).map(({ key, name }) => ({ value: key, label: name }));
  const choicesFor = (key: string | null): Parameters<typeof NativeSelect>[0]['data'] => {
    const isListed = key === null || [...OF_THE_FILE, ...fields].some(({ value }) => value === key);
    return [
      { value: '', label: 'Leave out' },
      ...(isListed ? [] : [{ value: key, label: key }]),
      { group: 'Finds the file', items: OF_THE_FILE },
      { group: 'Fields', items: fields },
    ];
  };
  // A field has one column, so the one that had it lets go.
  const choose = (at: number, key: string | null): void =>
    onChange(keys.map((other, index) => (index === at ? key : other === key ? null : other)));
  return (
    <TableFrame label="First rows">
      <thead>
        <tr>
          {columns.map(({ header, key }, at) => (
            <th key={at} scope="col">
              <NativeSelect
                label={header}
                aria-label={`Read ${header} as`}
                miw={140}
                data={choicesFor(key)}
                value={keys[at] ?? ''}
                onChange={({ target }) => choose(at, target.value || null)}
              />
            </th>
          ))}
        </tr>
      </thead>
      <tbody>
        {rows.map(({ number, cells }) => (
          <tr key={number}>
            {cells.map((cell, at) => (
              <td key={at}>
                <Text truncate maw={220} c={keys[at] ? undefined : 'dimmed'} title={cell}>
                  {cell}
                </Text>
              </td>
            ))}
          </tr>
        ))}
      </tbody>
    </TableFrame>
  );
}
