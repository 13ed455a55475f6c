import type { StepRecord } from '../../../contract/runs.ts';
import type { Retry, Step } from '../../../contract/steps.ts';
import type { Services } from '../../../core/services.ts';
import { jsonBytes } from '../../../util/collections.ts';
import { Problem } from '../../../util/errors.ts';
import { DAY, nowIso } from '../../../util/time.ts';
import { branchOf } from '../branches.ts';
import { failure, isFinal, PassingFailure } from '../faults.ts';
import { branchAt, ended, type Position, type StoredRun, stepAt } from '../runs/run.ts';
import type { Stage } from '../runs/stage.ts';
import { StepContext } from '../runs/step-context.ts';
import { Halt, Pause, Rejection, Stop } from '../runs/step-type.ts';
import { holds } from '../steps/condition.ts';
import { stepTypeOf } from '../steps/index.ts';
import { timeAfter } from '../time/durations.ts';

const MAX_RESULT_BYTES = 1024 * 1024;
const MAX_ERROR_CHARACTERS = 2000;
const MAX_RETRY_PAUSE_MS = DAY;
const SKIPPED = Symbol('skipped');

export function numberOf({ step, branch }: Position): string {
  return branch === undefined ? `${step + 1}` : `${step + 1}.${branch + 1}`;
}

/** Makes one attempt at the step that a run is at, and answers the run as it is afterwards. */
export async function advance(services: Services, stage: Stage, before: StoredRun): Promise<StoredRun> {
  const step = stepAt(before) as Step;
  const begun = { ...before, at: { startedAt: nowIso(), ...before.at } };
  const context = new StepContext(services, await services.config.current(), stage, begun);
  const outcome = await attempt(step, context).catch((error) => {
    if (isFinal(error)) return error;
    throw error;
  });
  const pause = outcome instanceof Problem ? pauseBeforeRetry(step, context, outcome) : undefined;
  const run: StoredRun = { ...begun, logs: context.logs, at: { ...begun.at, memo: context.memo } };

  if (outcome instanceof Pause) return waiting(run, outcome.until);
  if (pause !== undefined)
    return waiting({ ...run, at: { ...run.at, attempt: run.at.attempt + 1 } }, Date.now() + pause);
  if (outcome instanceof Problem) return failed(run, step, context.secrets.mask(outcome.message));
  if (outcome === SKIPPED) return movedOn(recorded(run, step, { status: 'skipped' }));
  if (outcome instanceof Stop) return ended(run, 'stopped', outcome.reason);
  const endsHere = outcome instanceof Halt || outcome instanceof Rejection;
  const result = context.secrets.maskValue(endsHere ? outcome.result : outcome);
  const done = recorded(run, step, { status: 'succeeded', result });
  if (outcome instanceof Rejection) return afterRejection(done, step);
  return outcome instanceof Halt ? ended(done, 'succeeded') : movedOn(done);
}

async function attempt(step: Step, context: StepContext): Promise<unknown> {
  const { runAs, trigger, arrival, at } = context.run;
  if (arrival && !arrival.steps.includes(at.step)) return SKIPPED;
  if (runAs === 'user' && trigger.user === null)
    throw failure('no_user', 'It runs as the triggering user, and no user is behind this event.');
  const hasBegun = context.memo !== undefined;
  if (step.if !== undefined && !hasBegun && !(await holds(step.if, context))) return SKIPPED;
  const result = await stepTypeOf(step).run(step, context);
  if (jsonBytes(result) > MAX_RESULT_BYTES) throw failure('too_large', "A step's result takes at most 1 MB.");
  return result ?? null;
}

function pauseBeforeRetry(step: Step, context: StepContext, problem: Problem): number | undefined {
  const policy: Retry | undefined =
    step.retry ?? (problem instanceof PassingFailure ? stepTypeOf(step).defaultRetry : undefined);
  const { attempt } = context.run.at;
  if (!policy || attempt >= policy.attempts || context.stage.kind !== 'real') return undefined;
  context.log('warn', `Attempt ${attempt} of step ${numberOf(context.run.at)} failed: ${problem.message}`);
  const first = timeAfter(0, policy.delay ?? '2 seconds', 'UTC');
  return Math.min(MAX_RETRY_PAUSE_MS, first * (policy.backoff ?? 2) ** (attempt - 1));
}

function waiting(run: StoredRun, until: number | null): StoredRun {
  return { ...run, status: 'waiting', waitingUntil: until === null ? null : new Date(until).toISOString() };
}

function recorded(
  run: StoredRun,
  step: Step,
  outcome: Pick<StepRecord, 'status' | 'result' | 'error'>,
): StoredRun {
  const { attempt: attempts, startedAt = nowIso() } = run.at;
  const record = { step: numberOf(run.at), key: step.key, type: step.type, ...outcome };
  return { ...run, steps: [...run.steps, { ...record, attempts, startedAt, finishedAt: nowIso() }] };
}

function failed(before: StoredRun, step: Step, message: string): StoredRun {
  const error = message.slice(0, MAX_ERROR_CHARACTERS).toWellFormed();
  const run = recorded(before, step, { status: 'failed', error });
  if (step.onFailure) return { ...run, at: { step: run.at.step, branch: 0, attempt: 1 } };
  return step.continueOnFailure ? movedOn(run) : ended(run, 'failed', `Step ${numberOf(run.at)}: ${error}`);
}

function afterRejection(run: StoredRun, step: Step): StoredRun {
  return branchOf(step, 'onReject').length > 0
    ? { ...run, at: { step: run.at.step, branch: 0, rejected: true, attempt: 1 } }
    : ended(run, 'succeeded');
}

function movedOn(run: StoredRun): StoredRun {
  const { step, branch, rejected } = run.at;
  if (branch !== undefined && branch + 1 < branchAt(run).length)
    return { ...run, at: { step, branch: branch + 1, rejected, attempt: 1 } };
  const leavesBranch = !rejected && run.plan[step]?.continueOnFailure;
  const goesOn = step + 1 < run.plan.length && (branch === undefined || leavesBranch);
  return goesOn
    ? { ...run, at: { step: step + 1, attempt: 1 } }
    : ended({ ...run, at: { step, attempt: 1 } }, 'succeeded');
}
