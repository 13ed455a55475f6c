import * as z from 'zod';
import { byKey, Id, Instant, Key, Name, PageQuery, pageOf, TimeZone, Warnings } from './common.ts';
import { Filter } from './filter.ts';
import { jobRoute } from './jobs.ts';
import { defineRoute } from './route.ts';
import { DryRun, Run } from './runs.ts';
import { Step } from './steps.ts';
import { Input, Trigger } from './triggers.ts';
import { Values } from './values.ts';

export { runs } from './runs.ts';

export const Automation = z
  .strictObject({
    key: Key,
    name: Name,
    description: z.string().max(2000).optional(),
    enabled: z.boolean().default(true),
    trigger: Trigger,
    filter: Filter.optional(),
    steps: z.array(Step).min(1).max(50),
    runAs: z
      .enum(['system', 'user'])
      .optional()
      .describe('"user" acts with the rights of the triggering user.'),
    retrigger: z.boolean().optional().describe('Lets its own chain of changes trigger it again.'),
    timeZone: TimeZone.optional().describe(
      "For dates in patterns. The default is the trigger's or the workspace's.",
    ),
    webhookUrl: z.string().optional().describe('Answered for a webhook, and ignored when it is sent.'),
  })
  .meta({ id: 'Automation' });
export type Automation = z.output<typeof Automation>;

const AutomationBody = Automation.partial({ key: true }).extend({
  warnings: Warnings.optional().describe('Ignored, so that what a PUT returns can be sent again.'),
});

const SavedAutomation = z.object({ ...Automation.shape, warnings: Warnings }).meta({ id: 'SavedAutomation' });

const Check = z.object({ check: z.string(), passed: z.boolean(), detail: z.string() });
export type Check = z.output<typeof Check>;

const Explanation = z.object({
  matches: z.boolean().describe('Every check passed.'),
  summary: z.string(),
  event: z
    .object({ type: z.string(), at: Instant })
    .nullable()
    .describe('What was judged, with the file as it was then. Without one, the file is judged as it is now.'),
  run: z
    .string()
    .nullable()
    .describe('The id of its latest run for this file, if that is what is explained.'),
  reasons: z.array(Check),
});
export type Explanation = z.output<typeof Explanation>;

const DestinationQuestion = z.strictObject({
  destination: z.string().min(1).max(1024),
  triggerPath: z.string().max(1024).optional(),
  stepPath: z.string().max(1024).optional(),
  timeZone: TimeZone.optional(),
});
export type DestinationQuestion = z.output<typeof DestinationQuestion>;

const DestinationExample = z.object({
  from: z.string(),
  to: z.string().nullable().describe('Null if there is a problem, or if only a run could tell.'),
  problem: z.string().nullable(),
});
export type DestinationExample = z.output<typeof DestinationExample>;

const Action = z
  .object({
    ...Automation.pick({ key: true, name: true, description: true }).shape,
    requireFiles: z.boolean(),
    confirm: z.string().optional(),
    inputs: z.array(Input),
  })
  .meta({ id: 'Action' });
export type Action = z.output<typeof Action>;

const RunRequest = z.strictObject({
  files: z.array(Id).max(100).optional().describe('Each gets a run of its own.'),
  inputs: Values.optional(),
});
export type RunRequest = z.output<typeof RunRequest>;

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
    body: AutomationBody,
    response: SavedAutomation,
  }),
  warnings: defineRoute({
    method: 'GET',
    path: '/v1/automations/{key}/warnings',
    summary: 'The warnings about an automation, under the schema, grants and settings as they are now',
    access: 'admin',
    params: byKey,
    response: z.object({ warnings: Warnings }),
  }),
  delete: defineRoute({
    method: 'DELETE',
    path: '/v1/automations/{key}',
    summary: 'Deletes an automation. Its runs are kept',
    access: 'admin',
    params: byKey,
  }),
  actions: defineRoute({
    method: 'GET',
    path: '/v1/actions',
    summary: 'The manual automations that the caller may run, on this file if one is given',
    access: 'user',
    query: z.strictObject({ file: Id.optional() }),
    response: pageOf(Action),
  }),
  run: defineRoute({
    method: 'POST',
    path: '/v1/automations/{key}/run',
    summary: 'Runs a manual automation. An admin can run others too',
    access: 'user',
    params: byKey,
    body: RunRequest,
    response: z.object({ items: z.array(Run) }),
    waits: true,
  }),
  dryRun: defineRoute({
    method: 'POST',
    path: '/v1/automations/{key}/dry-run',
    summary: 'Shows what an automation would do, and changes and sends nothing',
    access: 'admin',
    onlyReads: true,
    params: byKey,
    body: z.strictObject({
      file: Id.optional(),
      inputs: Values.optional().describe("A manual automation's inputs, or a webhook's parameters."),
      automation: AutomationBody.optional().describe('A draft to try in place of what is saved.'),
    }),
    response: DryRun.extend({ warnings: Warnings }).meta({ id: 'DryRunWithWarnings' }),
  }),
  next: defineRoute({
    method: 'GET',
    path: '/v1/automations/{key}/next',
    summary: 'When a schedule fires',
    access: 'admin',
    params: byKey,
    query: z.strictObject({
      from: Instant.optional(),
      count: z.coerce.number<number>().int().min(1).max(1000).default(5),
    }),
    response: z.object({ items: z.array(Instant) }),
  }),
  trySchedule: defineRoute({
    method: 'POST',
    path: '/v1/schedules/next',
    summary: 'When a schedule that is not saved would fire',
    access: 'admin',
    onlyReads: true,
    body: z.strictObject({
      trigger: Trigger,
      timeZone: TimeZone.optional().describe("The automation's own, for a trigger that has none."),
      from: Instant.optional(),
      count: z.int().min(1).max(1000).default(5),
    }),
    response: z.object({ items: z.array(Instant) }),
  }),
  tryDestination: defineRoute({
    method: 'POST',
    path: '/v1/destinations/example',
    summary: 'Where a move to a destination would take a made-up file',
    access: 'admin',
    onlyReads: true,
    body: DestinationQuestion,
    response: DestinationExample,
  }),
  explain: defineRoute({
    method: 'GET',
    path: '/v1/automations/{key}/explain',
    summary: 'Says, check by check, why an automation did or did not run for a file',
    access: 'admin',
    params: byKey,
    query: z.strictObject({ file: Id }),
    response: Explanation,
  }),
  backfill: defineRoute({
    ...jobRoute,
    path: '/v1/automations/{key}/backfill',
    summary: 'Applies an automation to the existing files that match',
    access: 'admin',
    params: byKey,
    body: z.strictObject({ dryRun: z.boolean().optional() }),
  }),
};
