import * as z from 'zod';
import { SYSTEM } from '../access/viewer.ts';
import { workUnderLease } from '../aws/leased-work.ts';
import type { Step, StepRecord } from '../contract/automations.ts';
import { Problem } from '../errors.ts';
import type { Author } from '../files/record.ts';
import type { Services } from '../services.ts';
import { derivedId } from '../util/ids.ts';
import { nowIso } from '../util/time.ts';
import { isOver, RUN_KEPT_MS, runKey, type StoredRun } from './runs.ts';
import { stepTypeOf } from './steps/index.ts';

const Message = z.object({ run: z.string() });

/** Executes a run from its last checkpoint. */
export async function executeRun(services: Services, message: unknown): Promise<void> {
  const body = Message.parse(message);
  await workUnderLease<StoredRun>(services, {
    key: runKey(body.run),
    message: { queue: 'run', body },
    isOver,
    begin: (run) => ({ ...run, status: 'running' }),
    async work(lease) {
      let run = await advance(services, lease.value);
      while (!isOver(run)) {
        await lease.save(run);
        run = await advance(services, run);
      }
      await lease.release({ ...run, finishedAt: nowIso() }, { expiresAt: Date.now() + RUN_KEPT_MS });
    },
  });
}

async function advance(services: Services, run: StoredRun): Promise<StoredRun> {
  const record = await runStep(services, run, run.plan[run.steps.length] as Step);
  const steps = [...run.steps, record];
  if (record.status === 'failed')
    return { ...run, steps, status: 'failed', reason: `Step ${steps.length}: ${record.error}` };
  return { ...run, steps, status: steps.length === run.plan.length ? 'succeeded' : 'running' };
}

async function runStep(services: Services, run: StoredRun, step: Step): Promise<StepRecord> {
  const author: Author = {
    caller: SYSTEM,
    source: 'automation',
    by: run.automation,
    user: null,
    causes: [...run.trigger.causes, { automation: run.automation, run: run.id }],
    operation: { id: derivedId(run.id, run.steps.length), durable: true },
  };
  const started = { key: step.key, type: step.type, startedAt: nowIso() };
  try {
    const result = await stepTypeOf(step).run(step, { services, event: run.trigger, author });
    return { ...started, status: 'succeeded', result, finishedAt: nowIso() };
  } catch (error) {
    if (!(error instanceof Problem)) throw error;
    return { ...started, status: 'failed', error: error.message, finishedAt: nowIso() };
  }
}
