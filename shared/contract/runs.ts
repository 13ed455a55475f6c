import * as z from 'zod';
import { byId, Id, Instant, pageOf, pageQuery } from './common.ts';
import { defineRoute } from './route.ts';

const RunStatus = z.enum(['queued', 'running', 'waiting', 'succeeded', 'failed', 'stopped']);

const StepRecord = z.object({
  step: z
    .string()
    .describe('Its number: "2", or "2.1" for the first in the onFailure or onReject of step 2.'),
  key: z.string().optional(),
  type: z.string(),
  status: z.enum(['succeeded', 'failed', 'skipped']),
  result: z.unknown().optional(),
  error: z.string().optional(),
  attempts: z.int(),
  startedAt: Instant,
  finishedAt: Instant,
});
export type StepRecord = z.output<typeof StepRecord>;

const LogLine = z.object({ at: Instant, level: z.string(), message: z.string() });
export type LogLine = z.output<typeof LogLine>;

export const Run = z
  .object({
    id: z.string(),
    automation: z.string(),
    file: z.string().nullable(),
    path: z.string().nullable().describe('Where the file was when the run began.'),
    event: z.string().describe("The event's name, or else the type of the trigger."),
    user: z.string().nullable(),
    causes: z.array(z.object({ automation: z.string(), run: z.string() })).describe('Oldest first.'),
    status: RunStatus,
    reason: z.string().nullable().describe('Why the run failed or stopped.'),
    steps: z.array(StepRecord),
    logs: z.array(LogLine),
    createdAt: Instant,
    waitingUntil: Instant.nullable(),
    finishedAt: Instant.nullable(),
  })
  .meta({ id: 'Run' });
export type Run = z.output<typeof Run>;

const Effect = z
  .looseObject({ step: z.string(), action: z.string() })
  .describe('Something that a real run would do, with the particulars of its action.');
export type Effect = z.output<typeof Effect>;

export const DryRun = Run.pick({
  file: true,
  path: true,
  status: true,
  reason: true,
  steps: true,
  logs: true,
})
  .extend({ effects: z.array(Effect) })
  .meta({ id: 'DryRun' });
export type DryRun = z.output<typeof DryRun>;

const RunQuery = z.strictObject({
  automation: z.string().max(100).optional(),
  file: Id.optional(),
  status: RunStatus.optional(),
  ...pageQuery,
});
export type RunQuery = z.output<typeof RunQuery>;

export const runs = {
  list: defineRoute({
    method: 'GET',
    path: '/v1/runs',
    summary: 'Runs, newest first: all for an admin, and otherwise those that the caller started',
    access: 'user',
    query: RunQuery,
    response: pageOf(Run),
  }),
  get: defineRoute({
    method: 'GET',
    path: '/v1/runs/{id}',
    summary: 'A run',
    access: 'user',
    params: byId,
    response: Run,
    waits: true,
  }),
  retry: defineRoute({
    method: 'POST',
    path: '/v1/runs/{id}/retry',
    summary: 'Takes a failed run up again at the step that failed',
    access: 'admin',
    params: byId,
    response: Run,
    waits: true,
  }),
  cancel: defineRoute({
    method: 'POST',
    path: '/v1/runs/{id}/cancel',
    summary: 'Stops a run. What it has done stays done',
    access: 'user',
    params: byId,
    response: Run,
  }),
};
