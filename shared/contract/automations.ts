import * as z from 'zod';
import { byId, byKey, FieldKey, Id, Instant, Key, Name, PageQuery, pageOf, pageQuery } from './common.ts';
import { eventMatches, eventNames } from './events.ts';
import { Filter } from './filter.ts';
import { defineRoute } from './route.ts';
import { fieldChanges } from './values.ts';

const EventPattern = z
  .string()
  .refine(
    (pattern) => eventNames.some((name) => eventMatches(pattern, name)),
    `No event has this name. There are: ${eventNames.join(', ')}.`,
  );

const EventTrigger = z.strictObject({
  type: z.literal('event'),
  events: z.array(EventPattern).min(1).max(50),
  fields: z.array(FieldKey).min(1).max(100).optional().describe('At least one of these must have changed.'),
  share: Key.optional(),
  path: z.string().max(1024).optional().describe('A glob, or else a prefix.'),
  extensions: z.array(z.string().min(1).max(50)).min(1).max(100).optional(),
});
export type EventTrigger = z.output<typeof EventTrigger>;

const Trigger = z.discriminatedUnion('type', [EventTrigger]).meta({ id: 'Trigger' });

const SetFieldsStep = z.strictObject({
  key: FieldKey.optional(),
  type: z.literal('setFields'),
  ...fieldChanges,
});

const Step = z.discriminatedUnion('type', [SetFieldsStep]).meta({ id: 'Step' });
export type Step = z.output<typeof Step>;
export type StepOf<T extends Step['type']> = Extract<Step, { type: T }>;

const Automation = z
  .strictObject({
    key: Key,
    name: Name,
    enabled: z.boolean().default(true),
    trigger: Trigger,
    filter: Filter.optional(),
    steps: z.array(Step).min(1).max(50),
  })
  .meta({ id: 'Automation' });
export type Automation = z.output<typeof Automation>;

const RunStatus = z.enum(['queued', 'running', 'waiting', 'succeeded', 'failed', 'stopped']);

const StepRecord = z.object({
  key: z.string().optional(),
  type: z.string(),
  status: z.enum(['succeeded', 'failed']),
  result: z.unknown().optional(),
  error: z.string().optional(),
  startedAt: Instant,
  finishedAt: Instant,
});
export type StepRecord = z.output<typeof StepRecord>;

const Run = z
  .object({
    id: z.string(),
    automation: z.string(),
    file: z.string().nullable(),
    event: z.string(),
    status: RunStatus,
    reason: z.string().nullable().describe('Why the run failed or stopped.'),
    steps: z.array(StepRecord),
    logs: z.array(z.object({ at: Instant, level: z.string(), message: z.string() })),
    createdAt: Instant,
    finishedAt: Instant.nullable(),
  })
  .meta({ id: 'Run' });
export type Run = z.output<typeof Run>;

const RunQuery = z.strictObject({
  automation: Key.optional(),
  file: Id.optional(),
  status: RunStatus.optional(),
  ...pageQuery,
});
export type RunQuery = z.output<typeof RunQuery>;

export const automations = {
  list: defineRoute({
    method: 'GET',
    path: '/v1/automations',
    summary: 'The automations',
    access: 'admin',
    query: PageQuery,
    response: pageOf(Automation),
  }),
  get: defineRoute({
    method: 'GET',
    path: '/v1/automations/{key}',
    summary: 'An automation',
    access: 'admin',
    params: byKey,
    response: Automation,
  }),
  put: defineRoute({
    method: 'PUT',
    path: '/v1/automations/{key}',
    summary: 'Creates or replaces an automation',
    access: 'admin',
    params: byKey,
    body: Automation.partial({ key: true }),
    response: Automation,
  }),
  delete: defineRoute({
    method: 'DELETE',
    path: '/v1/automations/{key}',
    summary: 'Deletes an automation. Its runs are kept',
    access: 'admin',
    params: byKey,
  }),
};

export const runs = {
  list: defineRoute({
    method: 'GET',
    path: '/v1/runs',
    summary: 'Runs, newest first',
    access: 'admin',
    query: RunQuery,
    response: pageOf(Run),
  }),
  get: defineRoute({
    method: 'GET',
    path: '/v1/runs/{id}',
    summary: 'A run',
    access: 'admin',
    params: byId,
    response: Run,
  }),
};
