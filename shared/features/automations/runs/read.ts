import type { Partition } from '../../../aws/keys.ts';
import type { Run, RunQuery } from '../../../contract/runs.ts';
import type { Services } from '../../../core/services.ts';
import type { Viewer } from '../../../model/access/viewer.ts';
import { notFound } from '../../../util/errors.ts';
import type { Page } from '../../../util/pages.ts';
import { pageThrough } from '../lists.ts';
import { presentRun, runKey, type StoredRun, stepAt } from './run.ts';
import { positionOf, runLists, starterOf } from './store.ts';

const WITHHELD = 'An admin can see why.';

/** Even that a run exists can tell of a hidden field, through its filter. So people see only their own. */
function maySee(viewer: Viewer, run: StoredRun): boolean {
  const { file } = run.trigger;
  return viewer.admin || (starterOf(run) === viewer.user && (!file || viewer.has('read', file)));
}

/** The message of the `fail` step that ended a run, if it is fixed text. */
function plainRefusal(run: StoredRun): string | undefined {
  const step = stepAt(run);
  return run.status === 'failed' && step?.type === 'fail' && !step.message.includes('{')
    ? step.message
    : undefined;
}

/** A run that acted as the system may have read anything, so only an admin gets its results, logs and errors. */
export function showRun(viewer: Viewer, stored: StoredRun): Run {
  const run = presentRun(stored);
  if (viewer.admin || stored.runAs === 'user') return run;
  return {
    ...run,
    reason: run.reason && (plainRefusal(stored) ?? WITHHELD),
    steps: run.steps.map(({ result: _result, error: _error, ...record }) => record),
    logs: [],
  };
}

export async function readRun(services: Services, viewer: Viewer, id: string): Promise<StoredRun> {
  const run = (await services.state.get(runKey(id)))?.value;
  if (!run || !maySee(viewer, run)) throw notFound('such run');
  return run;
}

function listFor(viewer: Viewer, { file, automation }: RunQuery): Partition<string> {
  if (!viewer.admin) return runLists.startedBy(viewer.user ?? '');
  if (file) return runLists.ofFile(file);
  return automation ? runLists.ofAutomation(automation) : runLists.all;
}

export async function listRuns(services: Services, viewer: Viewer, query: RunQuery): Promise<Page<Run>> {
  const { automation, file, status } = query;
  const page = await pageThrough(services, query, {
    lists: [listFor(viewer, query)],
    keyOf: runKey,
    positionOf,
    keep: (run) =>
      maySee(viewer, run) &&
      (automation === undefined || run.automation === automation) &&
      (file === undefined || run.trigger.file?.id === file) &&
      (status === undefined || run.status === status),
  });
  return { ...page, items: page.items.map((run) => showRun(viewer, run)) };
}
