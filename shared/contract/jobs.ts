import * as z from 'zod';
import { byId, Instant, PageQuery, pageOf } from './common.ts';
import { defineRoute } from './route.ts';

const JobError = z.object({
  detail: z.string(),
  code: z.string().optional(),
  file: z.string().optional(),
  path: z.string().optional(),
  field: z.string().optional(),
  sheet: z.string().optional().describe('Set where an import reads several.'),
  row: z.int().optional(),
  column: z.string().optional(),
});
export type JobError = z.output<typeof JobError>;

export const Job = z
  .object({
    id: z.string(),
    type: z.string(),
    status: z.enum(['queued', 'running', 'succeeded', 'failed', 'cancelled']),
    owner: z.string().nullable(),
    createdAt: Instant,
    finishedAt: Instant.nullable(),
    progress: z.object({ done: z.int(), total: z.int().nullable() }),
    result: z.record(z.string(), z.unknown()).nullable(),
    errors: z.array(JobError),
  })
  .meta({ id: 'Job' });
export type Job = z.output<typeof Job>;

/** What every route that starts a job has in common. */
export const jobRoute = { method: 'POST', status: 202, waits: true, response: Job } as const;

export const jobs = {
  list: defineRoute({
    method: 'GET',
    path: '/v1/jobs',
    summary: "The caller's jobs, or all for an admin, newest first",
    access: 'user',
    query: PageQuery,
    response: pageOf(Job),
  }),
  get: defineRoute({
    method: 'GET',
    path: '/v1/jobs/{id}',
    summary: 'A job',
    access: 'user',
    params: byId,
    response: Job,
    waits: true,
  }),
  undo: defineRoute({
    ...jobRoute,
    path: '/v1/jobs/{id}/undo',
    summary: 'Starts a job that restores what this one changed, except what was changed again since',
    access: 'user',
    params: byId,
  }),
  cancel: defineRoute({
    method: 'POST',
    path: '/v1/jobs/{id}/cancel',
    summary: 'Stops a job. What it has done stays done',
    access: 'user',
    params: byId,
    response: Job,
  }),
};
