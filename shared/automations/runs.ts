import { type Partition, partition, type StateKey, singleItem } from '../aws/keys.ts';
import type { Leasable } from '../aws/leases.ts';
import type { Run, RunQuery, Step } from '../contract/automations.ts';
import { notFound } from '../errors.ts';
import type { FieldstoneEvent } from '../events/event.ts';
import type { Services } from '../services.ts';
import { mapConcurrently } from '../util/concurrency.ts';
import { decodeCursor, encodeCursor, type Page, TextCursor, toPage } from '../util/pages.ts';
import { DAY } from '../util/time.ts';

export const RUN_KEPT_MS = 30 * DAY;

/** How many runs one request looks through for those that its query asks for. */
const MAX_EXAMINED = 5000;

export interface StoredRun extends Run, Leasable {
  /** The steps as they were when the run began. Editing the automation does not change a run under way. */
  plan: Step[];
  trigger: FieldstoneEvent;
}

export interface RunMessage {
  run: string;
}

export function runKey(id: string): StateKey<StoredRun> {
  return singleItem('run', id);
}

export function isOver({ status }: Pick<Run, 'status'>): boolean {
  return status === 'succeeded' || status === 'failed' || status === 'stopped';
}

/** The ids of runs by time: of one file, of one automation, or of all. */
function runsOf({ file, automation }: { file?: string | null; automation?: string }): Partition<string> {
  if (file) return partition('runs', 'file', file);
  return automation ? partition('runs', 'automation', automation) : partition('runs');
}

function positionOf({ createdAt, id }: Run): string {
  return `${createdAt}#${id}`;
}

export function presentRun({ plan: _plan, trigger: _trigger, lease: _lease, ...run }: StoredRun): Run {
  return run;
}

/** Stores each run unless it exists, and queues all that are not over. Calling it again is harmless. */
export async function startRuns(services: Services, runs: StoredRun[]): Promise<void> {
  const expiresAt = Date.now() + RUN_KEPT_MS;
  const listings = runs.flatMap((run) =>
    [runsOf({}), runsOf({ automation: run.automation }), runsOf({ file: run.file })].map((list) => ({
      key: list.key(positionOf(run)),
      value: run.id,
      expiresAt,
    })),
  );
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
    services.state.putMany(listings),
  ]);
  const messages = stored.filter((run) => !isOver(run)).map(({ id }): RunMessage => ({ run: id }));
  await services.queues.send(
    'run',
    messages.map((body) => ({ body })),
  );
}

export async function readRun(services: Services, id: string): Promise<Run> {
  const stored = await services.state.get(runKey(id));
  if (!stored) throw notFound('such run');
  return presentRun(stored.value);
}

export async function listRuns(services: Services, query: RunQuery): Promise<Page<Run>> {
  const { limit, automation, status } = query;
  const pageSize = status || (query.file && automation) ? Math.max(limit + 1, 200) : limit + 1;
  const found: Run[] = [];
  let before = decodeCursor(query.cursor, TextCursor);
  for (let examined = 0; examined < MAX_EXAMINED; examined += pageSize) {
    const listed = await services.state.query(runsOf(query), { before, descending: true, limit: pageSize });
    const stored = await services.state.getMany(listed.map(({ value }) => runKey(value)));
    const runs = stored.flatMap((run) => (run ? [presentRun(run.value)] : []));
    found.push(
      ...runs.filter(
        (run) => (automation ?? run.automation) === run.automation && (status ?? run.status) === run.status,
      ),
    );
    if (found.length > limit || listed.length < pageSize) return toPage(found, limit, positionOf);
    before = listed.at(-1)?.key.sk;
  }
  const page = toPage(found, limit, positionOf);
  return { ...page, nextCursor: page.nextCursor ?? encodeCursor(before) };
}
