import * as z from 'zod';
import { QueryFlag, Warnings } from './common.ts';
import { defineRoute } from './route.ts';

/** What configuration as code tracks, in the order in which it is applied: each may name what comes before it. */
export const trackedCollections = [
  'settings',
  'groups',
  'schema',
  'folderCategories',
  'grants',
  'templates',
  'views',
  'automations',
] as const;
export type TrackedCollection = (typeof trackedCollections)[number];

/** What a backup holds besides. */
const Collection = z.enum([...trackedCollections, 'users', 'inboxes', 'deletedFields']);
export type CollectionName = z.output<typeof Collection>;

/** The order in which all of them are applied. */
export const collectionOrder: CollectionName[] = [
  'settings',
  'groups',
  'users',
  'deletedFields',
  'schema',
  'folderCategories',
  'grants',
  'templates',
  'inboxes',
  'views',
  'automations',
];

const Named = z.strictObject({ collection: Collection, key: z.string().max(2000) });

export const ConfigItem = Named.extend({ value: z.record(z.string(), z.unknown()) }).meta({
  id: 'ConfigItem',
});
export type ConfigItem = z.output<typeof ConfigItem>;

export const ConfigRequest = z.strictObject({
  items: z.array(ConfigItem).default([]).describe('Each is created, or replaced if it differs.'),
  remove: z.array(Named).default([]),
  pruneSchema: z
    .boolean()
    .optional()
    .describe('Deletes the fields and categories that the schema item lacks.'),
  keepExisting: z
    .boolean()
    .optional()
    .describe('Only adds: an item, field or category that exists stays as it is, with a notice.'),
  skipInvalid: z
    .boolean()
    .optional()
    .describe('Leaves out, with a notice, the items that cannot be applied.'),
  dryRun: z.boolean().optional(),
});
export type ConfigRequest = z.output<typeof ConfigRequest>;

const Difference = z.object({
  ...Named.shape,
  action: z.enum(['created', 'updated', 'deleted']),
  before: z.unknown().optional(),
  after: z.unknown().optional(),
});
export type Difference = z.output<typeof Difference>;

const Applied = z.object({
  changes: z.array(Difference),
  notices: z.array(z.string()),
  warnings: Warnings.optional(),
});
export type Applied = z.output<typeof Applied>;

/** The key of an item, from its value. */
export function keyOfItem(collection: CollectionName, value: Record<string, unknown>): string {
  if (collection === 'schema' || collection === 'settings') return collection;
  if (collection === 'grants') return `${value.share}:${value.path ?? ''}:${value.subject}`;
  return collection === 'folderCategories' ? `${value.share}:${value.path ?? ''}` : String(value.key);
}

export const config = {
  get: defineRoute({
    method: 'GET',
    path: '/v1/config',
    summary: 'The configuration as items that any deployment takes, without secrets or webhook URLs',
    access: 'admin',
    query: z.strictObject({ all: QueryFlag.optional().describe('Adds users, inboxes and deleted fields.') }),
    response: z.object({ version: z.int(), items: z.array(ConfigItem) }),
  }),
  apply: defineRoute({
    method: 'PATCH',
    path: '/v1/config',
    summary: 'Validates all of these changes, and only then applies them',
    access: 'admin',
    body: ConfigRequest,
    response: Applied,
    conditional: true,
  }),
};
