import { statusOf } from '../../aws/clients.ts';
import type { JobError } from '../../contract/jobs.ts';
import { lostOf, type Sight, seesField } from '../../model/access/sight.ts';
import type { Viewer } from '../../model/access/viewer.ts';
import { isWithin } from '../../model/files/paths.ts';
import { isPlainObject, mapValues } from '../../util/collections.ts';
import { DAY } from '../../util/time.ts';
import { outOfSight } from '../files/out-of-sight.ts';
import type { Services } from '../services.ts';
import type { StoredJob } from './job.ts';

/** A download whose files are not known one by one is offered this long, since they may move out of sight. */
const UNJUDGED_MS = DAY;

const WITHHELD: JobError = {
  code: 'download_withheld',
  detail: 'This download may hold files or fields that you can no longer see. Start the job again.',
};

async function mayDownload(services: Services, viewer: Viewer, job: StoredJob): Promise<boolean> {
  const { sight, shows, finishedAt } = job;
  const lost = lostOf(viewer, sight ?? 'everything');
  if (lost === 'everything') return false;
  if (!(shows?.fields ?? lost.fields).every((key) => seesField(viewer, key))) return false;
  if (shows?.files === undefined) {
    return lost.places.length === 0 && Date.parse(finishedAt ?? '') > Date.now() - UNJUDGED_MS;
  }
  const ids = await services.blobs.get<string[]>(shows.files).catch((error) => {
    if (statusOf(error) !== 404) throw error;
  });
  return ids !== undefined && (await outOfSight(services, viewer, ids)).size === 0;
}

/** The file that an error, or an entry of a list in a result, is about. */
function fileOf(entry: unknown): string | undefined {
  // A file that was not found is one that the owner named, and its error must not tell whether it exists.
  if (!isPlainObject(entry) || entry.code === 'not_found') return undefined;
  const id = entry.file ?? entry.id;
  return typeof id === 'string' ? id : undefined;
}

function isStillShown(entry: unknown, lost: Sight, hidden: Set<string>): boolean {
  if (lost === 'everything' || lost.fields.length > 0) return false;
  const file = fileOf(entry);
  if (file !== undefined) return !hidden.has(file);
  const path = isPlainObject(entry) ? entry.path : undefined;
  if (typeof path !== 'string')
    return lost.places.length === 0 || (isPlainObject(entry) && entry.row === undefined);
  return !lost.places.some((place) => isWithin(path, place.path));
}

/** A job without what its owner may no longer see: its download, and entries of its errors and of its result's lists. */
export async function judgeJob(services: Services, viewer: Viewer, job: StoredJob): Promise<StoredJob> {
  if (viewer.admin) return job;
  const lost = lostOf(viewer, job.sight ?? { places: [], fields: [] });
  const entries = [job.errors, ...Object.values(job.result ?? {}).filter(Array.isArray)].flat();
  const hidden = await outOfSight(
    services,
    viewer,
    entries.flatMap((entry) => fileOf(entry) ?? []),
  );
  const shown = <T>(list: T[]): T[] => list.filter((entry) => isStillShown(entry, lost, hidden));

  const result = job.result && mapValues(job.result, (part) => (Array.isArray(part) ? shown(part) : part));
  // The first error of a job that failed says why, and is about no file.
  const cause = job.status === 'failed' && lost !== 'everything' ? job.errors.slice(0, 1) : [];
  const errors = [...new Set([...cause.filter(({ field, path }) => !field && !path), ...shown(job.errors)])];
  if (!job.download || (await mayDownload(services, viewer, job))) return { ...job, result, errors };
  return { ...job, result, errors: [WITHHELD, ...errors], download: undefined };
}
