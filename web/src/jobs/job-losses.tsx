import { Stack } from '@mantine/core';
import type { ReactNode } from 'react';
import type { Job } from '../../../shared/contract/jobs.ts';
import { useWorkspace } from '../api/workspace.ts';
import { DataTable } from '../ui/data-table.tsx';
import { count } from '../ui/format.ts';
import { Notice } from '../ui/notice.tsx';
import { ValueView } from '../values/value-view.tsx';

const SHOWN = 10;

interface Loss {
  path: string;
  field: string;
  values: unknown[];
}

/** The values that a dry run would replace or remove. */
export function JobLosses({ job: { result } }: { job: Job }): ReactNode {
  const { fields } = useWorkspace();
  const total = Number(result?.lostValues ?? 0);
  if (total === 0) return null;
  const rows = ((result?.lost ?? []) as Loss[]).slice(0, SHOWN);
  const isAll = rows.flatMap(({ values }) => values).length === total;
  return (
    <Stack gap="xs">
      <Notice tone="warn">
        {count(total, 'value')} would be lost{isAll ? ':' : ', such as these:'}
      </Notice>
      <DataTable
        label="Would be lost"
        rows={rows}
        columns={{
          File: ({ path }) => path,
          Field: ({ field }) => fields.get(field)?.name ?? field,
          Loses: ({ field: key, values }) => {
            const field = fields.get(key) ?? { key, name: key, type: 'string' };
            return <ValueView field={field} value={field.multiple ? values : values[0]} />;
          },
        }}
      />
    </Stack>
  );
}
