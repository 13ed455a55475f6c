import type { Automation } from '../../../contract/automations.ts';
import { DEFAULT_MAX_FILES, type TriggerOf } from '../../../contract/triggers.ts';
import { startJob } from '../../../core/jobs/store.ts';
import type { Services } from '../../../core/services.ts';
import { type Viewer, viewerOf } from '../../../model/access/viewer.ts';
import type { Config } from '../../../model/config/config.ts';
import { SYSTEM } from '../../../model/files/caller.ts';
import { mapConcurrently } from '../../../util/concurrency.ts';
import { derivedId } from '../../../util/ids.ts';
import { occupantOf } from '../../ingest/records/pointers.ts';
import { ask } from '../../search/query.ts';
import type { StoredAutomation } from '../definitions.ts';
import { isFinal } from '../faults.ts';
import { fromRoot } from '../globs.ts';
import type { Firing } from '../job-names.ts';
import { SCHEDULED_RUNS_JOB } from '../job-names.ts';
import { ended, newRun, occasion, type StoredRun } from '../runs/run.ts';
import { startRuns } from '../runs/store.ts';
import { existingFilesOf } from './existing.ts';
import { appliesTo } from './scope.ts';

/** The runs of a firing for those of these files to which the automation still applies. */
export async function runsForFiles(
  services: Services,
  viewer: Viewer,
  automation: Automation,
  { id, ...firing }: Firing,
  ids: string[],
): Promise<StoredRun[]> {
  const files = [...(await services.files.getMany(ids)).values()];
  return files
    .filter((file) => !file.deletedAt && appliesTo(automation, viewer, file))
    .map((file) =>
      newRun(viewer.config, automation, occasion(derivedId(id, file.id), 'schedule', file, firing)),
    );
}

async function select(
  services: Services,
  viewer: Viewer,
  automation: Automation,
  limit: number,
): Promise<{ ids: string[]; total: number }> {
  const { source } = automation.trigger as TriggerOf<'schedule'>;
  if (source?.type !== 'explicit')
    return ask(services, 'ids', { where: existingFilesOf(automation, viewer), fresh: [], limit });
  const files = await mapConcurrently(
    source.files,
    16,
    async ({ share, path }) => (await occupantOf(services, { share, path: fromRoot(path) })).record,
  );
  const ids = files.flatMap((file) => (file && appliesTo(automation, viewer, file) ? [file.id] : []));
  return { ids: ids.slice(0, limit), total: ids.length };
}

async function runsOf(
  services: Services,
  config: Config,
  automation: Automation,
  firing: Firing,
): Promise<StoredRun[]> {
  const { source, maxFiles = DEFAULT_MAX_FILES } = automation.trigger as TriggerOf<'schedule'>;
  if (!source) return [newRun(config, automation, occasion(firing.id, 'schedule', undefined, { ...firing }))];

  const viewer = viewerOf(config, SYSTEM);
  const { ids, total } = await select(services, viewer, automation, Math.min(maxFiles, DEFAULT_MAX_FILES));
  const counted = { ...firing, filesTruncated: total > maxFiles };
  if (Math.min(total, maxFiles) <= DEFAULT_MAX_FILES)
    return runsForFiles(services, viewer, automation, counted, ids);
  const input = { automation, firing: counted, maxFiles };
  await startJob(services, { id: firing.id, type: SCHEDULED_RUNS_JOB, owner: SYSTEM, input });
  return [];
}

/** Starts the runs for one time of a schedule, and answers them unless there are so many that a job does it. */
export async function fireSchedule(
  services: Services,
  config: Config,
  stored: StoredAutomation,
  due: number,
  id = derivedId(stored.id, due),
): Promise<StoredRun[]> {
  const firing = { id, at: new Date(due).toISOString(), filesTruncated: false };
  const runs = await runsOf(services, config, stored.definition, firing).catch((error) => {
    if (!isFinal(error)) throw error;
    const run = newRun(config, stored.definition, occasion(firing.id, 'schedule', undefined, { ...firing }));
    return [ended(run, 'failed', `Its files could not be selected. ${error.message}`)];
  });
  return startRuns(services, runs);
}
