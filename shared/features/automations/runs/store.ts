import { type Partition, partition } from '../../../aws/keys.ts';
import type { Services } from '../../../core/services.ts';
import { mapConcurrently, poll } from '../../../util/concurrency.ts';
import { SECOND } from '../../../util/time.ts';
import { isOver, RUN_KEPT_MS, runKey, type StoredRun } from './run.ts';

export interface RunMessage {
  run: string;
  /** Ends the wait that lasts until this time, or with `null` the wait for called runs or an approval. */
  wake?: string | null;
}

/** The ids of runs by time. */
export const runLists = {
  all: partition<string>('runs'),
  ofFile: (id: string): Partition<string> => partition('runs', 'file', id),
  ofAutomation: (key: string): Partition<string> => partition('runs', 'automation', key),
  startedBy: (user: string): Partition<string> => partition('runs', 'user', user),
};

/** It comes from the event, so that a repeated delivery lists the run in the same place. */
export function positionOf({ trigger, id }: StoredRun): string {
  return `${trigger.at}#${id}`;
}

/** The user who started a run by hand. */
export function starterOf({ trigger }: StoredRun): string | null {
  return trigger.type === 'manual' ? trigger.user : null;
}

/** Keeps runs in their lists for as long after `from` as a run is kept. */
export function listRunsFrom(services: Services, runs: StoredRun[], from: number): Promise<void> {
  const entries = runs.flatMap((run) => {
    const [file, starter] = [run.trigger.file, starterOf(run)];
    const lists = [
      runLists.all,
      runLists.ofAutomation(run.automation),
      ...(file ? [runLists.ofFile(file.id)] : []),
      ...(starter ? [runLists.startedBy(starter)] : []),
    ];
    return lists.map((list) => ({
      key: list.key(positionOf(run)),
      value: run.id,
      expiresAt: from + RUN_KEPT_MS,
    }));
  });
  return services.state.putMany(entries);
}

/** Stores each run unless it exists, and answers them as they are now. */
export async function storeRuns(services: Services, runs: StoredRun[]): Promise<StoredRun[]> {
  const expiresAt = Date.now() + RUN_KEPT_MS;
  const [stored] = await Promise.all([
    mapConcurrently(runs, 8, async (run) => {
      const created = await services.state.putIf(
        runKey(run.id),
        run,
        undefined,
        isOver(run) ? { expiresAt } : {},
      );
      return (created ?? (await services.state.get(runKey(run.id))))?.value ?? run;
    }),
    listRunsFrom(services, runs, Date.now()),
  ]);
  return stored;
}

export function queueRuns(services: Services, messages: RunMessage[]): Promise<void> {
  return services.queues.send(
    'run',
    messages.map((body) => ({ body })),
  );
}

/** Stores runs and queues them. Calling it again is harmless. One that failed from the start still has to say so. */
export async function startRuns(services: Services, runs: StoredRun[]): Promise<StoredRun[]> {
  const stored = await storeRuns(services, runs);
  const unfinished = stored.filter((run) => !isOver(run) || run.status === 'failed');
  await queueRuns(
    services,
    unfinished.map(({ id }) => ({ run: id })),
  );
  return stored;
}

/** Answers the runs once all are done, or as they are when the time is up. */
export async function awaitRuns(
  services: Services,
  runs: StoredRun[],
  seconds: number,
  isDone: (run: StoredRun) => boolean = isOver,
): Promise<StoredRun[]> {
  const deadline = Date.now() + seconds * SECOND;
  const reread = async (last: StoredRun[]): Promise<StoredRun[]> => {
    const stored = await services.state.getMany(
      last.filter((run) => !isDone(run)).map(({ id }) => runKey(id)),
    );
    const latest = new Map(stored.map((item) => [item?.value.id, item?.value]));
    return last.map((run) => latest.get(run.id) ?? run);
  };
  return poll(runs, reread, { isDone: (last) => last.every(isDone), deadline });
}
