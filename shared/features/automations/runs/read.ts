import type { Partition } from '../../../aws/keys.ts';
import type { Run, RunQuery } from '../../../contract/runs.ts';
import { idsIn, outOfSight } from '../../../core/files/out-of-sight.ts';
import type { Services } from '../../../core/services.ts';
import { stillSees } from '../../../model/access/sight.ts';
import type { Viewer } from '../../../model/access/viewer.ts';
import { notFound } from '../../../util/errors.ts';
import type { Page } from '../../../util/pages.ts';
import { pageThrough } from '../lists.ts';
import { presentRun, runKey, type StoredRun, stepAt } from './run.ts';
import { positionOf, runLists, starterOf } from './store.ts';

const WITHHELD = 'An admin can see why.';

/** Even that a run exists can tell of a hidden field, through its filter. So people see only their own. */
function maySee(viewer: Viewer, run: StoredRun, hidden: Set<string>): boolean {
  const { file } = run.trigger;
  const seesFile = !file || (viewer.has('read', file) && !hidden.has(file.id));
  return viewer.admin || (viewer.is(starterOf(run) ?? null, run.createdAt) && seesFile);
}

/** The files of these runs that have moved out of the viewer's sight. */
function hiddenFiles(services: Services, viewer: Viewer, runs: StoredRun[]): Promise<Set<string>> {
  return outOfSight(
    services,
    viewer,
    runs.flatMap(({ trigger }) => trigger.file?.id ?? []),
  );
}

/** A run that acted as the system may have read anything, and one that acted as its user what they saw then. */
async function maySeeDetails(services: Services, viewer: Viewer, run: StoredRun): Promise<boolean> {
  if (viewer.admin) return true;
  if (run.runAs !== 'user' || !stillSees(viewer, run.sight ?? 'everything')) return false;
  return (await outOfSight(services, viewer, idsIn([run.steps, run.logs, run.inputs]))).size === 0;
}

/** The message of the `fail` step that ended a run, if it is fixed text. */
function plainRefusal(run: StoredRun): string | undefined {
  const step = stepAt(run);
  return run.status === 'failed' && step?.type === 'fail' && !step.message.includes('{')
    ? step.message
    : undefined;
}

export async function showRun(services: Services, viewer: Viewer, stored: StoredRun): Promise<Run> {
  const run = presentRun(stored);
  if (await maySeeDetails(services, viewer, stored)) return run;
  return {
    ...run,
    reason: run.reason && (plainRefusal(stored) ?? WITHHELD),
    steps: run.steps.map(({ result: _result, error: _error, ...record }) => record),
    logs: [],
  };
}

export async function readRun(services: Services, viewer: Viewer, id: string): Promise<StoredRun> {
  const run = (await services.state.get(runKey(id)))?.value;
  if (!run || !maySee(viewer, run, await hiddenFiles(services, viewer, [run]))) throw notFound('such run');
  return run;
}

function listFor(viewer: Viewer, { file, automation }: RunQuery): Partition<string> {
  if (!viewer.admin) return runLists.startedBy(viewer.user ?? '');
  if (file) return runLists.ofFile(file);
  return automation ? runLists.ofAutomation(automation) : runLists.all;
}

export async function listRuns(services: Services, viewer: Viewer, query: RunQuery): Promise<Page<Run>> {
  const { automation, file, status } = query;
  let hidden = new Set<string>();
  const page = await pageThrough(services, query, {
    lists: [listFor(viewer, query)],
    keyOf: runKey,
    positionOf,
    async prepare(runs) {
      hidden = await hiddenFiles(services, viewer, runs);
    },
    keep: (run) =>
      maySee(viewer, run, hidden) &&
      (automation === undefined || run.automation === automation) &&
      (file === undefined || run.trigger.file?.id === file) &&
      (status === undefined || run.status === status),
  });
  return { ...page, items: await Promise.all(page.items.map((run) => showRun(services, viewer, run))) };
}
