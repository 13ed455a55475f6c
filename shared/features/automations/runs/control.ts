import type { Step } from '../../../contract/steps.ts';
import type { Services } from '../../../core/services.ts';
import { cancelTimers, setTimers } from '../../../core/timers.ts';
import type { Config } from '../../../model/config/config.ts';
import { notFound, Problem } from '../../../util/errors.ts';
import { derivedId } from '../../../util/ids.ts';
import { MINUTE } from '../../../util/time.ts';
import { automations } from '../definitions.ts';
import { ended, isOver, RUN_KEPT_MS, runKey, type StoredRun } from './run.ts';
import { listRunsFrom, queueRuns, type RunMessage } from './store.ts';

/** For a caller that no queue will call again: should it die between its write and its message, a timer sends that. */
export async function withBackstop<T>(services: Services, ids: string[], work: () => Promise<T>): Promise<T> {
  const due = Date.now() + 2 * MINUTE;
  const timers = ids.map((id) => ({
    id: derivedId('run', id),
    due,
    queue: 'run' as const,
    body: { run: id },
  }));
  await setTimers(services, timers);
  const result = await work();
  await cancelTimers(services, timers);
  return result;
}

/** People mend an automation and then retry. Its present steps are taken if those that are done still line up. */
function mendedPlan(config: Config, run: StoredRun): Step[] {
  const steps = config.find(automations, run.automation)?.definition.steps ?? [];
  const linesUp = (step: Step, index: number): boolean =>
    step.type === steps[index]?.type && step.key === steps[index].key;
  return steps.length > run.at.step && run.plan.slice(0, run.at.step).every(linesUp) ? steps : run.plan;
}

/** A failed run as it is before the step that failed. */
export function rewound(config: Config, run: StoredRun): StoredRun {
  const { step, branch, memo } = run.at;
  const plan = mendedPlan(config, run);
  const isSameStep = branch === undefined && JSON.stringify(plan[step]) === JSON.stringify(run.plan[step]);
  return {
    ...run,
    ...{ status: 'queued', reason: null, finishedAt: null },
    plan,
    steps: run.steps.filter((record) => Number.parseInt(record.step, 10) <= step),
    at: { step, attempt: 1, memo: isSameStep ? memo : undefined },
    retries: run.retries + 1,
  };
}

async function changeRun(
  services: Services,
  id: string,
  change: (run: StoredRun) => StoredRun | undefined,
  expiresAt?: number,
): Promise<StoredRun> {
  return withBackstop(services, [id], async () => {
    const run = await services.state.update(runKey(id), (current) => current && change(current), {
      expiresAt,
    });
    if (!run) throw notFound('such run');
    const message: RunMessage = { run: id };
    await Promise.all([listRunsFrom(services, [run], Date.now()), queueRuns(services, [message])]);
    return run;
  });
}

export function retryRun(services: Services, config: Config, run: StoredRun): Promise<StoredRun> {
  if (run.blocking)
    throw new Problem(409, 'not_retryable', 'This run refused a write. Make the write again instead.');
  if (run.status !== 'failed')
    throw new Problem(
      409,
      'not_retryable',
      `Only a failed run can be retried, and this one is ${run.status}.`,
    );
  return changeRun(services, run.id, (current) =>
    current.status === 'failed' ? rewound(config, current) : undefined,
  );
}

/** The write takes the lease from a worker, who stops at the end of the step. */
export async function cancelRun(services: Services, user: string | null, run: StoredRun): Promise<StoredRun> {
  if (isOver(run)) return run;
  const reason = user ? `It was cancelled by ${user}.` : 'It was cancelled.';
  return changeRun(
    services,
    run.id,
    (current) => (isOver(current) ? undefined : { ...ended(current, 'stopped', reason), lease: undefined }),
    Date.now() + RUN_KEPT_MS,
  );
}
