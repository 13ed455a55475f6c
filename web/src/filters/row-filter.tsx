import { Button, Group } from '@mantine/core';
import type { ReactNode } from 'react';
import type { FieldDefinition } from '../../../shared/contract/fields.ts';
import type { Filter } from '../../../shared/contract/filter.ts';
import FilterBuilder from './filter-builder.tsx';

interface RowFilterProps {
  rowsFrom: FieldDefinition;
  value: Filter | undefined;
  onChange(filter: Filter | undefined): void;
}

/** A record's rows are filtered by their parts. Any other list has a filter only if a saved view gave it one. */
export function RowFilter({ rowsFrom, value, onChange }: RowFilterProps): ReactNode {
  if (rowsFrom.type !== 'record' && !value) return null;
  return (
    <Group role="group" aria-label="Only rows where" gap="xs" align="flex-start">
      <span className="dim row-filter-label">Only rows where</span>
      {rowsFrom.type === 'record' ? (
        <div className="row-filter">
          <FilterBuilder fields={rowsFrom.fields} builtIns={[]} value={value} onChange={onChange} />
        </div>
      ) : (
        <>
          <code className="code">{JSON.stringify(value)}</code>
          <Button variant="subtle" size="compact-xs" onClick={() => onChange(undefined)}>
            Show all rows
          </Button>
        </>
      )}
    </Group>
  );
}
