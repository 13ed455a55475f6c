import type { ReactNode } from 'react';
import type { FieldDefinition } from '../../../shared/contract/fields.ts';
import type { HistoryEntry } from '../../../shared/contract/files.ts';
import type { Job } from '../../../shared/contract/jobs.ts';
import type { DryRun } from '../../../shared/contract/runs.ts';
import { entriesOf } from '../model/fields.ts';
import { Effects } from '../runs/effects.tsx';
import { DataTable } from '../ui/data-table.tsx';
import { formatNumber } from '../ui/format.ts';
import { Changes } from '../values/changes.tsx';
import { ValueView } from '../values/value-view.tsx';

interface FileChanges extends Pick<HistoryEntry, 'changes'> {
  path: string;
}

interface Conversion {
  from: unknown;
  to: unknown;
  files: number;
}

/** A job does not say which fields it converts between, so their values are shown as they are stored. */
const AS_STORED: FieldDefinition = { key: 'value', name: 'Value', type: 'string' };

const CONVERSION_COLUMNS = {
  Value: ({ from }: Conversion) => <ValueView field={AS_STORED} value={from} />,
  Becomes: ({ to }: Conversion) => <ValueView field={AS_STORED} value={to} />,
  Files: ({ files }: Conversion) => formatNumber(files),
};

const RUN_COLUMNS = {
  File: ({ path }: DryRun) => path,
  'Would do': (run: DryRun) => (
    <div>
      <Effects run={run} />
    </div>
  ),
};

const CHANGE_COLUMNS = {
  File: ({ path }: FileChanges) => path,
  Changes: ({ changes }: FileChanges) => (
    <div>
      <Changes changes={changes} />
    </div>
  ),
};

export function isDryRun({ result }: Job): boolean {
  return result?.dryRun === true || (result?.changes ?? result?.preview) !== undefined;
}

/** What a dry run would do. */
export function JobPreview({ job: { type, result } }: { job: Job }): ReactNode {
  const rows = entriesOf(result?.changes ?? result?.preview);
  if (rows.length === 0) return null;
  if (type === 'convert')
    return <DataTable label="Values" rows={rows as Conversion[]} columns={CONVERSION_COLUMNS} />;
  if (type === 'backfill') return <DataTable label="Runs" rows={rows as DryRun[]} columns={RUN_COLUMNS} />;
  return <DataTable label="Changes" rows={rows as FileChanges[]} columns={CHANGE_COLUMNS} />;
}
