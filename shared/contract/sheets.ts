import * as z from 'zod';
import { Id, Key, Locale, QueryFlag, Warnings } from './common.ts';
import { jobRoute } from './jobs.ts';
import { defineRoute } from './route.ts';
import { ColumnName, TableRequest } from './search.ts';

export const ExportRequest = TableRequest.omit({ limit: true, cursor: true })
  .extend({
    limit: z.int().min(1).optional().describe('The most rows to write. The default is all.'),
    format: z.enum(['csv', 'xlsx']).optional().describe('The default is csv.'),
  })
  .meta({ id: 'ExportRequest' });
export type ExportRequest = z.output<typeof ExportRequest>;

const Mapping = z.record(z.string(), ColumnName.nullable());

const MappingAsText = z.string().transform((text, context) => {
  try {
    return Mapping.parse(JSON.parse(text));
  } catch {
    const message = 'Use a JSON object from headers to keys, such as {"Betrag":"total","Notiz":null}.';
    context.addIssue({ code: 'custom', message });
    return z.NEVER;
  }
});

const PreviewQuery = z.strictObject({
  locale: Locale.optional().describe(
    'Settles dates, numbers and a code page that the sheet leaves ambiguous.',
  ),
  encoding: z
    .string()
    .min(1)
    .max(40)
    .optional()
    .describe('Of a CSV that is not Unicode, such as windows-1250.'),
  sheet: z
    .string()
    .min(1)
    .max(300)
    .optional()
    .describe('Reads only this sheet of a workbook, even a hidden one.'),
});
export type PreviewQuery = z.output<typeof PreviewQuery>;

const ImportQuery = PreviewQuery.extend({
  share: Key.optional().describe(
    'The share of the paths, where the sheet has no share column. With matchBy, the only share to search.',
  ),
  dryRun: QueryFlag.optional(),
  matchBy: ColumnName.optional().describe("Finds each row's file by this field's value, in place of a path."),
  mapping: MappingAsText.optional().describe(
    'A JSON object that gives headers their keys, or $path, $id or $share. null leaves a column out.',
  ),
  skipHidden: QueryFlag.optional().describe('Leaves out the rows that a workbook hides.'),
});
export type ImportQuery = z.output<typeof ImportQuery>;

export const ImportFromFile = z.strictObject({ fileId: Id });

const SheetPreview = z
  .object({
    sheets: z.array(z.object({ name: z.string(), hidden: z.boolean() })).describe('A CSV has none.'),
    sheet: z.string().nullable().describe('The one that is shown.'),
    columns: z.array(
      z.object({
        header: z.string().describe('As mapping takes it.'),
        key: z.string().nullable().describe('What an import without a mapping reads the column as.'),
        guess: z.string().nullable().describe('What it probably is, by its header or its cells.'),
      }),
    ),
    rows: z.array(z.object({ number: z.int(), cells: z.array(z.string()) })).describe('The first few.'),
    matchBy: z.string().nullable().describe('A guess, where no column holds paths or ids.'),
    warnings: Warnings,
  })
  .meta({ id: 'SheetPreview' });
export type SheetPreview = z.output<typeof SheetPreview>;

const SHEET_TYPES = [
  'application/octet-stream',
  'text/csv',
  'application/vnd.openxmlformats-officedocument.spreadsheetml.sheet',
  'application/vnd.oasis.opendocument.spreadsheet',
  'application/vnd.ms-excel',
  'application/json',
];

export const sheets = {
  export: defineRoute({
    ...jobRoute,
    path: '/v1/exports',
    summary: 'Writes a search or a table as CSV or XLSX. The result is { url, rows }',
    access: 'user',
    onlyReads: true,
    body: ExportRequest,
  }),
  import: defineRoute({
    ...jobRoute,
    path: '/v1/imports',
    summary:
      'Sets values from a CSV or a workbook: the body itself, or JSON { fileId }. The result is { updated, unchanged, failed, warnings }',
    access: 'write',
    query: ImportQuery,
    rawBody: SHEET_TYPES,
  }),
  preview: defineRoute({
    method: 'POST',
    path: '/v1/imports/preview',
    summary:
      "A sheet's first rows, and a guess at which column is which field. It takes the body of an import",
    access: 'user',
    onlyReads: true,
    query: PreviewQuery,
    rawBody: SHEET_TYPES,
    response: SheetPreview,
  }),
};
