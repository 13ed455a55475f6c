import * as z from 'zod';
import { Id, Key, Locale, QueryFlag } from './common.ts';
import { jobRoute } from './jobs.ts';
import { defineRoute } from './route.ts';
import { TableRequest } from './search.ts';

export const ExportRequest = TableRequest.omit({ limit: true, cursor: true })
  .extend({ limit: z.int().min(1).optional().describe('The most rows to write. The default is all.') })
  .meta({ id: 'ExportRequest' });
export type ExportRequest = z.output<typeof ExportRequest>;

const ImportQuery = z.strictObject({
  share: Key.optional().describe('The share of the paths, where the sheet has no share column.'),
  dryRun: QueryFlag.optional(),
  locale: Locale.optional().describe('Settles dates and numbers that a column leaves ambiguous.'),
});
export type ImportQuery = z.output<typeof ImportQuery>;

export const ImportFromFile = z.strictObject({ fileId: Id });

export const sheets = {
  export: defineRoute({
    ...jobRoute,
    path: '/v1/exports',
    summary: 'Writes a search or a table as CSV. The result is { url, rows }',
    access: 'user',
    onlyReads: true,
    body: ExportRequest,
  }),
  import: defineRoute({
    ...jobRoute,
    path: '/v1/imports',
    summary:
      'Sets values from a CSV or XLSX: the body itself, or JSON { fileId }. The result is { updated, unchanged, failed }',
    access: 'write',
    query: ImportQuery,
    rawBody: [
      'application/octet-stream',
      'text/csv',
      'application/vnd.openxmlformats-officedocument.spreadsheetml.sheet',
      'application/json',
    ],
  }),
};
