import type { Step } from '../../../contract/steps.ts';
import type { Services } from '../../../core/services.ts';
import { cancelTimers, setTimers } from '../../../core/timers.ts';
import type { Config } from '../../../model/config/config.ts';
import { notFound, Problem } from '../../../util/errors.ts';
import { randomId } from '../../../util/ids.ts';
import { MINUTE } from '../../../util/time.ts';
import { automations } from '../definitions.ts';
import { branchAt, ended, isOver, RUN_KEPT_MS, runKey, type StoredRun, stepAt } from './run.ts';
import { listRunsFrom, queueRuns, type RunMessage } from './store.ts';

/** For a caller that no queue will call again: should it die between its write and its message, a timer sends that. */
export async function withBackstop<T>(
  services: Services,
  ids: string[],
  work: () => Promise<T>,
  message: Pick<RunMessage, 'wake'> = {},
): Promise<T> {
  const due = Date.now() + 2 * MINUTE;
  const timers = ids.map((id) => ({
    id: randomId(),
    due,
    queue: 'run' as const,
    body: { run: id, ...message },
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

/** A rejection stands, so the run stays in that branch. */
function rewoundInRejection(run: StoredRun, plan: Step[]): StoredRun {
  const { step, branch = 0, memo } = run.at;
  const typesUpTo = (candidate: StoredRun): string =>
    branchAt(candidate)
      .slice(0, branch)
      .map(({ type }) => type)
      .join();
  const mended = { ...run, plan };
  const next = stepAt(mended) && typesUpTo(mended) === typesUpTo(run) ? mended : run;
  const isSameStep = JSON.stringify(stepAt(next)) === JSON.stringify(stepAt(run));
  return {
    ...next,
    steps: run.steps.slice(0, -1),
    at: { step, branch, rejected: true, attempt: 1, memo: isSameStep ? memo : undefined },
  };
}

/** A failed run as it is before the step that failed. */
export function rewound(config: Config, run: StoredRun): StoredRun {
  const { step, branch, memo } = run.at;
  const plan = mendedPlan(config, run);
  const queued: StoredRun = {
    ...run,
    status: 'queued',
    reason: null,
    finishedAt: null,
    retries: run.retries + 1,
  };
  if (run.at.rejected) return rewoundInRejection(queued, plan);
  const isSameStep = branch === undefined && JSON.stringify(plan[step]) === JSON.stringify(run.plan[step]);
  return {
    ...queued,
    plan,
    steps: run.steps.filter((record) => Number.parseInt(record.step, 10) <= step),
    at: { step, attempt: 1, memo: isSameStep ? memo : undefined },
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
