import * as z from 'zod';
import { workUnderLease } from '../../../aws/leased-work.ts';
import type { Lease } from '../../../aws/leases.ts';
import { type FileWrite, writeFile } from '../../../core/files/write.ts';
import type { Services } from '../../../core/services.ts';
import { sendAt } from '../../../core/timers.ts';
import { mapConcurrently } from '../../../util/concurrency.ts';
import { derivedId } from '../../../util/ids.ts';
import { DAY, HOUR, nowIso, SECOND } from '../../../util/time.ts';
import { undoable } from '../../bulk/undo-log.ts';
import { withdrawApprovalOf } from '../approvals/lifecycle.ts';
import { rewound } from '../runs/control.ts';
import { isOver, RUN_KEPT_MS, runKey, type StoredRun } from '../runs/run.ts';
import type { Stage } from '../runs/stage.ts';
import { listRunsFrom, queueRuns, type RunMessage, storeRuns } from '../runs/store.ts';
import { advance } from './advance.ts';

const Message = z.object({ run: z.string(), wake: z.string().nullish() });

/** No step starts later than this into an invocation. The rest of the timeout is for the last one. */
const BUDGET_MS = 45 * SECOND;

/** Executes a run from its last checkpoint. */
export async function executeRun(services: Services, message: unknown): Promise<void> {
  const run = await proceed(services, Message.parse(message), Date.now() + BUDGET_MS);
  if (run?.caller && isOver(run)) await queueRuns(services, [{ run: run.caller, wake: null }]);
}

/**
 * Takes a run as far as it goes for now. What follows from its state is done after that state is stored,
 * and done again for each message that finds it so. A crash in between therefore loses nothing.
 */
async function proceed(
  services: Services,
  body: RunMessage,
  deadline: number,
): Promise<StoredRun | undefined> {
  let atRest: StoredRun | undefined;
  await workUnderLease<StoredRun>(services, {
    key: runKey(body.run),
    message: { queue: 'run', body },
    isOver(run) {
      if (isOver(run) || (run.status === 'waiting' && run.waitingUntil !== body.wake)) atRest = run;
      return atRest !== undefined;
    },
    begin: (run) => ({ ...run, status: 'running', waitingUntil: null }),
    async work(lease) {
      atRest = await advanceUntil(services, lease, deadline);
    },
  });
  if (!atRest) return undefined;
  services.log.info(`The run is ${atRest.status}.`, { run: atRest.id, change: atRest.trigger.id });
  await followUp(services, atRest);
  return atRest;
}

async function advanceUntil(
  services: Services,
  lease: Lease<StoredRun>,
  deadline: number,
): Promise<StoredRun> {
  const stage = realStage(services, lease, deadline);
  let run = await advance(services, stage, lease.value);
  while (run.status === 'running' && Date.now() < deadline) {
    await lease.save(run);
    run = await advance(services, stage, run);
  }
  if (run.status === 'running') run = { ...run, status: 'queued' };
  await lease.release(run, isOver(run) ? { expiresAt: Date.now() + RUN_KEPT_MS } : {});
  return run;
}

async function followUp(services: Services, run: StoredRun): Promise<void> {
  const { id, status, waitingUntil, finishedAt } = run;
  const lastsUntil = Date.parse(waitingUntil ?? finishedAt ?? nowIso()) + (isOver(run) ? 0 : DAY);
  const waitsForOthers = status === 'waiting' && waitingUntil === null;
  if (waitsForOthers || lastsUntil - Date.parse(run.createdAt) > DAY + HOUR)
    await listRunsFrom(services, [run], waitsForOthers ? lastsUntil + 366 * DAY : lastsUntil);

  if (status === 'queued') await queueRuns(services, [{ run: id }]);
  if (status === 'waiting' && waitingUntil !== null) {
    const body: RunMessage = { run: id, wake: waitingUntil };
    await sendAt(services, 'run', [{ id, due: Date.parse(waitingUntil), body }]);
  }
  if (status === 'stopped') await withdrawApprovalOf(services, run);
  if (status === 'failed' && !run.blocking) await announceFailure(services, run);
}

function announceFailure(services: Services, run: StoredRun): Promise<void> {
  const { id, automation, reason, trigger } = run;
  return services.bus.publish([
    {
      id: derivedId(id, 'failed', run.retries),
      type: 'run.failed',
      at: run.finishedAt ?? nowIso(),
      user: trigger.user,
      causes: [...trigger.causes, { automation, run: id }],
      run: { id, automation, reason },
      file: trigger.file,
    },
  ]);
}

function realStage(services: Services, lease: Lease<StoredRun>, deadline: number): Stage {
  return {
    kind: 'real',
    deadline,
    readFile: (id) => services.files.get(id),
    async changeFields(id, author, changesFor) {
      const write: FileWrite = {
        id,
        author,
        async plan(before) {
          const changes = await changesFor(before);
          return changes && { changes };
        },
      };
      const { job } = lease.value;
      return (await writeFile(services, job ? undoable(services, job, write) : write)).file;
    },
    perform: (_action, act) => act(),
    call: async (runs) =>
      mapConcurrently(await storeRuns(services, runs), 4, (run, index) =>
        proceedCalled(services, run, runs[index]?.retries ?? 0, deadline),
      ),
    checkpoint: (run) => lease.save(run),
  };
}

/** A called run is executed in its caller's invocation while there is time. When the caller tries again, so does it. */
async function proceedCalled(
  services: Services,
  stored: StoredRun,
  retries: number,
  deadline: number,
): Promise<StoredRun> {
  const isToRetry = (run: StoredRun | undefined): run is StoredRun =>
    run?.status === 'failed' && run.retries < retries;
  let run = stored;
  if (isToRetry(stored)) {
    const config = await services.config.current();
    const again = (current: StoredRun | undefined): StoredRun | undefined =>
      isToRetry(current) ? { ...rewound(config, current), retries } : undefined;
    run = (await services.state.update(runKey(run.id), again)) ?? run;
  }
  if (run.status === 'succeeded' || run.status === 'stopped') return run;
  if (Date.now() < deadline) return (await proceed(services, { run: run.id }, deadline)) ?? run;
  await queueRuns(services, [{ run: run.id }]);
  return run;
}
