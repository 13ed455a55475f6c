import * as z from 'zod';
import { Locale, TimeZone, Warnings } from './common.ts';
import { defineRoute } from './route.ts';

const Host = z
  .string()
  .max(260)
  .regex(/^((\*\.)?[\w.-]+|\[[\da-f:]+\])(:\d{1,5})?$/i, 'Use a host name, such as "api.example.com".');

const Settings = z
  .strictObject({
    timeZone: TimeZone,
    locale: Locale,
    allowedHosts: z.array(Host).max(200),
    readAllText: z.boolean().describe('Keeps the text of every document for search, whatever its category.'),
    trashDays: z.int().min(0).max(3650).describe('How long a deleted file can be restored.'),
    moveGraceSeconds: z
      .int()
      .min(1)
      .max(900)
      .describe("How long another tool's delete may still turn out to be half of a move."),
  })
  .meta({ id: 'Settings' });
export type Settings = z.output<typeof Settings>;

const Status = z.object({
  pending: z.int().describe('Background work that is waiting or under way. 0 means that all has settled.'),
  deadLetters: z.int(),
  warnings: Warnings.optional().describe('What needs attention in search. Absent while all is well.'),
});
export type Status = z.output<typeof Status>;

const Source = z.string().describe('The name of a queue, or "relay".');

export const system = {
  health: defineRoute({
    method: 'GET',
    path: '/v1/health',
    summary: 'Whether the API answers',
    access: 'public',
    response: z.object({ status: z.literal('ok') }),
  }),
  openApi: defineRoute({
    method: 'GET',
    path: '/v1/openapi.json',
    summary: 'This API as an OpenAPI document',
    access: 'public',
    response: z.record(z.string(), z.unknown()),
  }),
  status: defineRoute({
    method: 'GET',
    path: '/v1/status',
    summary: 'How much background work is waiting, and how much has failed for good',
    access: 'admin',
    response: Status,
  }),
  deadLetters: defineRoute({
    method: 'GET',
    path: '/v1/dead-letters',
    summary: 'How many dead letters each source holds',
    access: 'admin',
    response: z.object({
      items: z.array(z.object({ source: Source, count: z.int() })),
      nextCursor: z.null(),
    }),
  }),
  redrive: defineRoute({
    method: 'POST',
    path: '/v1/dead-letters/redrive',
    summary: 'Tries dead letters again, as many as it can in 20 seconds',
    access: 'admin',
    body: z.strictObject({ source: Source.optional() }),
    response: z.object({ redriven: z.int() }),
  }),
  getSettings: defineRoute({
    method: 'GET',
    path: '/v1/settings',
    summary: "The workspace's settings",
    access: 'user',
    response: Settings,
  }),
  updateSettings: defineRoute({
    method: 'PATCH',
    path: '/v1/settings',
    summary: "Changes the workspace's settings",
    access: 'admin',
    body: Settings.partial(),
    response: Settings,
  }),
};
