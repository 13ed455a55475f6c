import * as z from 'zod';
import { byId, FolderPath, Id, Key, MAX_LIMIT, ProblemBody, pageOf, pageQuery } from './common.ts';
import { File } from './files.ts';
import { Filter } from './filter.ts';
import { jobRoute } from './jobs.ts';
import { defineRoute } from './route.ts';

export const ColumnName = z.string().min(1).max(300);

export const TextMode = z
  .enum(['words', 'broad'])
  .describe(
    "broad also matches parts of words, other spellings and the document's text. The default is words.",
  );
export type TextMode = z.output<typeof TextMode>;

export const Collation = z
  .enum(['binary', 'natural'])
  .describe(
    'natural ignores case and accents, and keeps numbers and options in their order. The default is binary.',
  );
export type Collation = z.output<typeof Collation>;

/** What says which files are meant, wherever several are. */
export const selection = {
  filter: Filter.optional(),
  text: z.string().max(2000).optional().describe('Words, "phrases", -exclusions and field:value.'),
  textMode: TextMode.optional(),
  share: Key.optional(),
  folder: FolderPath.optional().describe('Searches this folder and all below it.'),
};
export type Selection = z.output<z.ZodObject<typeof selection>>;

export const Fresh = z.array(Id).max(100).describe('Files to read from the table first.');
export const Sort = z
  .array(ColumnName)
  .max(5)
  .describe('Keys, built-ins or $relevance. A leading "-" reverses one.');
export const Columns = z.array(ColumnName).max(1000);

const page = {
  sort: Sort.optional(),
  collation: Collation.optional(),
  limit: z.int().min(0).max(MAX_LIMIT).default(50),
  cursor: z.string().min(1).nullish(),
  fresh: Fresh.optional(),
};

export const SearchRequest = z
  .strictObject({
    ...selection,
    ...page,
    facets: z
      .union([z.array(ColumnName).max(50), z.boolean()])
      .optional()
      .describe('Keys or built-ins, or true for the filterable fields and the usual built-ins.'),
    highlights: z.boolean().optional().describe('Also returns where the words of the text were found.'),
    correct: z.boolean().optional().describe('false keeps a broad search from trying another spelling.'),
  })
  .meta({ id: 'SearchRequest' });
export type SearchRequest = z.output<typeof SearchRequest>;

const BucketValue = z.union([z.string(), z.number(), z.boolean(), z.null()]);

const Bucket = z.object({
  value: BucketValue.describe(
    'null is unset. For a date it is the month, and for a number the same as from.',
  ),
  count: z.int(),
  from: z.number().optional().describe('The start of a range of numbers.'),
  to: z.number().optional().describe('The start of the next range.'),
});
export type Bucket = z.output<typeof Bucket>;

const Highlight = z.object({
  where: z.string().describe('$name, $path, $content, $attributes.KEY, or a field or its part.'),
  text: z.string().describe('The value, or a passage of a long one.'),
  ranges: z.array(z.array(z.int()).length(2)).describe('From and to in the text, in UTF-16 code units.'),
});
export type Highlight = z.output<typeof Highlight>;

const SearchResult = z
  .object({
    items: z.array(File),
    total: z.int(),
    nextCursor: z.string().nullable(),
    facets: z.record(z.string(), z.array(Bucket)),
    highlights: z.record(z.string(), z.array(Highlight)).optional().describe("By the file's id."),
    correctedText: z
      .string()
      .optional()
      .describe('The text found nothing, and this was searched for instead.'),
  })
  .meta({ id: 'SearchResult' });
export type SearchResult = z.output<typeof SearchResult>;

export const TableRequest = z
  .strictObject({
    ...selection,
    ...page,
    columns: Columns.optional().describe(
      'Keys, parts such as lines.net, or built-ins. The default is all fields.',
    ),
    rowsFrom: ColumnName.optional().describe('A multiple field: each of its entries gets a row.'),
    rowFilter: Filter.optional().describe('Keeps the entries of rowsFrom that pass it, as _some takes it.'),
  })
  .meta({ id: 'TableRequest' });
export type TableRequest = z.output<typeof TableRequest>;

const TableRow = z.object({
  id: z.string().describe("The file's id."),
  share: z.string(),
  path: z.string(),
  entry: z.int().nullable().describe('Which entry of rowsFrom this is, from 0.'),
  values: z.record(z.string(), z.unknown()).describe('By column. An unset value is absent.'),
});

const TableResult = pageOf(TableRow)
  .extend({
    columns: z.array(z.object({ key: z.string(), name: z.string(), type: z.string() })),
    total: z.int().describe('Counts rows.'),
  })
  .meta({ id: 'TableResult' });
export type TableResult = z.output<typeof TableResult>;

const AggregateRequest = z.strictObject({
  ...selection,
  field: ColumnName.optional().describe('The number or money to add up. Without it files are only counted.'),
  groupBy: ColumnName.optional().describe('Dates are grouped by month.'),
  fresh: Fresh.optional(),
});
export type AggregateRequest = z.output<typeof AggregateRequest>;

const Group = z.object({
  value: BucketValue,
  currency: z.string().optional().describe('Money is added up for each currency apart.'),
  count: z.int().describe('Counts files.'),
  sum: z.number().nullable(),
  min: z.number().nullable(),
  max: z.number().nullable(),
  average: z.number().nullable(),
});
export type Group = z.output<typeof Group>;

const Aggregates = z
  .object({ items: z.array(Group), truncated: z.boolean().describe('Only the largest groups are listed.') })
  .meta({ id: 'Aggregates' });
export type Aggregates = z.output<typeof Aggregates>;

const SimilarFile = File.extend({
  score: z.number().describe('Grows with each value in common, and more for a rare one.'),
  sharedFields: z.int().describe('How many fields both files have a value for.'),
});
export type SimilarFile = z.output<typeof SimilarFile>;

const BatchedSearch = z.discriminatedUnion('type', [
  z.strictObject({ type: z.literal('query'), body: SearchRequest }),
  z.strictObject({ type: z.literal('table'), body: TableRequest }),
  z.strictObject({ type: z.literal('aggregate'), body: AggregateRequest }),
]);
export type BatchedSearch = z.output<typeof BatchedSearch>;

const BatchAnswer = z.union([
  z.object({ result: z.union([SearchResult, TableResult, Aggregates]) }),
  z.object({ problem: ProblemBody.pick({ status: true, code: true, detail: true, errors: true }) }),
]);
export type BatchAnswer = z.output<typeof BatchAnswer>;

export const search = {
  query: defineRoute({
    method: 'POST',
    path: '/v1/search',
    summary: 'Finds files by their values',
    access: 'user',
    onlyReads: true,
    body: SearchRequest,
    response: SearchResult,
  }),
  table: defineRoute({
    method: 'POST',
    path: '/v1/search/table',
    summary: 'A search as rows and columns, with a row for each entry of a multiple field',
    access: 'user',
    onlyReads: true,
    body: TableRequest,
    response: TableResult,
  }),
  aggregate: defineRoute({
    method: 'POST',
    path: '/v1/search/aggregate',
    summary: 'Count, sum, min, max and average of what a search finds, grouped by a field',
    access: 'user',
    onlyReads: true,
    body: AggregateRequest,
    response: Aggregates,
  }),
  batch: defineRoute({
    method: 'POST',
    path: '/v1/search/batch',
    summary: 'Several searches, tables and aggregates for the cost of one',
    access: 'user',
    onlyReads: true,
    body: z.strictObject({ searches: z.array(BatchedSearch).min(1).max(30) }),
    response: z.object({
      answers: z
        .array(BatchAnswer)
        .describe('In order. If they pass 5 MB, the last ones are left out: ask for those again.'),
    }),
  }),
  similar: defineRoute({
    method: 'GET',
    path: '/v1/files/{id}/similar',
    summary: 'Files that have values or fields in common with this one, closest first',
    access: 'read',
    params: byId,
    query: z.strictObject(pageQuery),
    response: pageOf(SimilarFile),
  }),
  snapshot: defineRoute({
    ...jobRoute,
    path: '/v1/search/snapshot',
    summary: 'Folds the change feed into a new snapshot now',
    access: 'admin',
  }),
  rebuild: defineRoute({
    ...jobRoute,
    path: '/v1/search/rebuild',
    summary: 'Builds search anew from the table',
    access: 'admin',
  }),
};
