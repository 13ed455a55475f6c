import * as z from 'zod';
import { byKey, Key, Name, PageQuery, pageOf } from './common.ts';
import { Filter } from './filter.ts';
import { defineRoute } from './route.ts';
import { Collation, ColumnName, Columns, Sort, selection } from './search.ts';

const Chart = z.strictObject({
  field: ColumnName.nullable().optional().describe('The number or money to add up. null counts files.'),
  groupBy: ColumnName.optional(),
});

const Layout = z.strictObject({
  type: z.enum(['list', 'gallery', 'board']),
  groupBy: ColumnName.optional().describe('For a board: the select whose options are its columns.'),
});

const definition = {
  name: Name,
  shared: z
    .boolean()
    .default(false)
    .describe('Everyone sees a shared view, each with their own permissions.'),
  ...selection,
  sort: Sort.optional(),
  collation: Collation.optional(),
  columns: Columns.optional(),
  rowsFrom: z.string().max(64).optional(),
  rowFilter: Filter.optional(),
  chart: Chart.optional().describe('The console opens the view as a chart, and chooses what is left out.'),
  layout: Layout.optional().describe('How the console shows the files.'),
};

const ViewBody = z.strictObject({
  key: Key.optional(),
  ...definition,
  owner: z.unknown().optional().describe('Ignored, so that what was read can be sent back.'),
  notices: z.unknown().optional().describe('Ignored too.'),
});
export type ViewBody = z.output<typeof ViewBody>;

const View = z
  .object({
    key: Key,
    ...definition,
    owner: z.string(),
    notices: z
      .array(z.object({ field: z.string().optional(), code: z.string(), detail: z.string() }))
      .describe('Says what was left out of the view because it no longer works.'),
  })
  .meta({ id: 'View' });
export type View = z.output<typeof View>;

export const views = {
  list: defineRoute({
    method: 'GET',
    path: '/v1/views',
    summary: "The caller's own saved views and the shared ones",
    access: 'user',
    query: PageQuery,
    response: pageOf(View),
  }),
  get: defineRoute({
    method: 'GET',
    path: '/v1/views/{key}',
    summary: 'A saved view, ready to be sent as a search',
    access: 'user',
    params: byKey,
    response: View,
  }),
  put: defineRoute({
    method: 'PUT',
    path: '/v1/views/{key}',
    summary: 'Saves a view. Only its owner and admins may replace a shared one',
    access: 'user',
    params: byKey,
    body: ViewBody,
    response: View,
  }),
  delete: defineRoute({
    method: 'DELETE',
    path: '/v1/views/{key}',
    summary: 'Deletes a saved view',
    access: 'user',
    params: byKey,
  }),
};
