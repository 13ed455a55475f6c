import { type StateKey, singleItem } from '../../../aws/keys.ts';
import type { Leasable } from '../../../aws/leases.ts';
import type { Automation } from '../../../contract/automations.ts';
import type { Run } from '../../../contract/runs.ts';
import type { Step } from '../../../contract/steps.ts';
import type { Respond } from '../../../contract/triggers.ts';
import { type Sight, sightOf } from '../../../model/access/sight.ts';
import { actorOf } from '../../../model/access/viewer.ts';
import type { Config } from '../../../model/config/config.ts';
import { eventFile, type FieldstoneEvent } from '../../../model/files/event.ts';
import type { FileState } from '../../../model/files/record.ts';
import { derivedId } from '../../../util/ids.ts';
import { DAY, nowIso } from '../../../util/time.ts';
import { branchOf } from '../branches.ts';
import { timeZoneOf } from '../definitions.ts';

export const RUN_KEPT_MS = 30 * DAY;
const MAX_CHAIN = 10;

/** An event from the bus, or one like it whose type is that of the trigger. */
export type RunEvent = FieldstoneEvent<string>;

export interface WebhookRequest {
  method: string;
  query: Record<string, unknown>;
  headers: Record<string, string | undefined>;
  body: unknown;
}

/** The step that a run is at. */
export interface Position {
  step: number;
  /** The index within that step's `onFailure`, or if it was `rejected`, its `onReject`. */
  branch?: number;
  rejected?: true;
  /** Counted from 1. */
  attempt: number;
  startedAt?: string;
  /** What the step wants to know when it is taken up again. */
  memo?: unknown;
}

/** What a run is given besides its event. */
export interface RunExtras {
  inputs?: unknown;
  request?: WebhookRequest;
  /** The run whose `call` step waits for this one. */
  caller?: string;
  /** The backfill that can undo what this run does. */
  job?: string;
  /** A file has arrived in the run's folder. Only these steps run, and only for that file. */
  arrival?: { path: string; steps: number[] };
  /** It ran inside a write that is long over, so it is only a record. */
  blocking?: boolean;
}

export interface StoredRun
  extends Omit<Run, 'file' | 'path' | 'event' | 'user' | 'causes'>,
    RunExtras,
    Leasable {
  /** The steps as they were when the run began. Editing the automation does not change a run under way. */
  plan: Step[];
  trigger: RunEvent;
  runAs?: Automation['runAs'];
  /** What its user could see when it began, if it runs as them. */
  sight?: Sight;
  timeZone: string;
  at: Position;
  /** How often it was taken up again by hand. */
  retries: number;
}

export function runKey(id: string): StateKey<StoredRun> {
  return singleItem('run', id);
}

/** The branch that a run is in, or would enter after a failure. */
export function branchAt({ plan, at }: StoredRun): Step[] {
  return branchOf(plan[at.step], at.rejected ? 'onReject' : 'onFailure');
}

export function stepAt(run: StoredRun): Step | undefined {
  const { step, branch } = run.at;
  return branch === undefined ? run.plan[step] : branchAt(run)[branch];
}

/** The same each time the step that a run is at is attempted. A failure branch runs anew for each failure. */
export function stepIdOf({ id, at: { step, branch, rejected }, retries }: StoredRun): string {
  return branch === undefined
    ? derivedId(id, step)
    : derivedId(id, step, branch, rejected ? 'rejected' : retries);
}

export function isOver({ status }: Pick<Run, 'status'>): boolean {
  return status === 'succeeded' || status === 'failed' || status === 'stopped';
}

export function ended(run: StoredRun, status: Run['status'], reason: string | null = null): StoredRun {
  return { ...run, status, reason, waitingUntil: null, finishedAt: nowIso() };
}

/** The event of a trigger that the bus has no part in. */
export function occasion(id: string, type: string, file?: FileState, more: Partial<RunEvent> = {}): RunEvent {
  return { id, type, at: nowIso(), user: null, causes: [], ...more, file: file && eventFile(file) };
}

function reasonToStop({ key, retrigger }: Automation, { causes }: RunEvent): string | undefined {
  const chain = [...causes.map(({ automation }) => automation), key].join(' → ');
  if (!retrigger && causes.some(({ automation }) => automation === key))
    return `It was triggered by its own chain: ${chain}.`;
  return causes.length >= MAX_CHAIN ? `A chain ends after ${MAX_CHAIN} runs: ${chain}.` : undefined;
}

/** The one run of an automation for an event. It is stopped from the start if it would make a loop. */
export function newRun(
  config: Config,
  automation: Automation,
  event: RunEvent,
  extras: RunExtras = {},
): StoredRun {
  const run: StoredRun = {
    id: derivedId(event.id, automation.key),
    automation: automation.key,
    status: 'queued',
    reason: null,
    steps: [],
    logs: [],
    createdAt: nowIso(),
    waitingUntil: null,
    finishedAt: null,
    plan: automation.steps,
    trigger: event,
    runAs: automation.runAs,
    sight: automation.runAs === 'user' ? sightOf(actorOf(config, event)) : undefined,
    timeZone: timeZoneOf(config, automation),
    at: { step: 0, attempt: 1 },
    retries: 0,
    ...extras,
  };
  const reason = reasonToStop(automation, event);
  return reason ? ended(run, 'stopped', reason) : run;
}

export function resultsOf({ steps }: Pick<Run, 'steps'>): Record<string, unknown> {
  return Object.fromEntries(
    steps.flatMap(({ key, result }) => (key === undefined ? [] : [[key, result ?? null]])),
  );
}

export function lastResultOf({ steps }: Pick<Run, 'steps'>): unknown {
  return steps.findLast(({ status }) => status === 'succeeded')?.result ?? null;
}

/** What a webhook or a call gets back from a run that succeeded. */
export function answerOf(run: StoredRun, respond: Respond = 'last'): unknown {
  if (typeof respond === 'object') return resultsOf(run)[respond.step] ?? null;
  if (respond !== 'all') return lastResultOf(run);
  return Object.fromEntries(run.steps.map(({ key, step, result }) => [key ?? step, result ?? null]));
}

export function presentRun(run: StoredRun): Run {
  const { id, automation, status, reason, steps, logs, createdAt, waitingUntil, finishedAt } = run;
  const { file, type: event, user, causes } = run.trigger;
  return {
    ...{ id, automation, file: file?.id ?? null, path: file?.path ?? null, event, user, causes },
    ...{ status, reason, steps, logs, createdAt, waitingUntil, finishedAt },
  };
}
