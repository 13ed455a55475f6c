import type { Job } from '../../contract/jobs.ts';
import { trash } from '../../contract/trash.ts';
import { route } from '../../core/http/route.ts';
import { answerWithJob, type JobRequest } from '../../core/jobs/answer.ts';
import { awaitJob, jobKey } from '../../core/jobs/store.ts';
import { placeOf } from '../../model/files/paths.ts';
import { authorOf, type FileRecord } from '../../model/files/record.ts';
import { nowIso } from '../../util/time.ts';
import { occupantOf } from '../ingest/records/pointers.ts';
import { holdsAnything } from '../objects/objects.ts';
import { requireDestination } from '../transfers/destinations.ts';
import { notDeleted } from '../transfers/one-file/perform.ts';
import { pathTaken } from '../transfers/restore.ts';
import { accepted, answerTransfer } from '../transfers/routes.ts';
import { includeEarlierDeletes } from './earlier-deletes.ts';
import { PURGE_JOB, RESTORE_JOB } from './job-names.ts';
import { listTrash } from './list.ts';
import { restoreFile } from './one-file.ts';
import { purge } from './purge.ts';
import { readMaybeDeleted } from './read.ts';

async function restoreFolder(context: JobRequest, record: FileRecord, path = record.path): Promise<Job> {
  const { services, viewer, operation, wait } = context;
  // When a request is resent, its folder may be back already.
  const earlier = operation.durable ? await services.state.get(jobKey(operation.id)) : undefined;
  if (earlier) return awaitJob(services, earlier.value, wait);

  viewer.requireAt('write', record);
  const to = { share: record.share, path };
  const share = requireDestination(services, viewer, to, 'folder');
  if (record.deletedAt && (await occupantOf(services, to)).record) throw pathTaken(to);
  // A folder that has values outlives a delete by another tool, empty. Restoring it brings back its files.
  if (!record.deletedAt && (await holdsAnything(services, share, record.path))) throw notDeleted();
  await includeEarlierDeletes(services);
  const folder = { ...placeOf(record), deletedAt: record.deletedAt ?? nowIso() };
  return answerWithJob(context, RESTORE_JOB, { folder, to: path });
}

export const trashRoutes = [
  route(trash.list, ({ services, viewer, query }) => listTrash(services, viewer, query)),
  route(trash.restore, async (context) => {
    const { services, viewer, params, body } = context;
    const record = await readMaybeDeleted(services, viewer, params.id);
    if (record.kind === 'folder') return accepted(await restoreFolder(context, record, body.path));
    return answerTransfer(context, (author) => restoreFile(services, viewer, author, record.id, body.path));
  }),
  route(trash.purge, async (context) => {
    const { services, viewer, params, operation } = context;
    const record = await readMaybeDeleted(services, viewer, params.id);
    if (record.kind === 'file') return purge(services, viewer, authorOf(viewer.caller, operation), record);
    viewer.requireAt('admin', record);
    if (!record.deletedAt) throw notDeleted();
    await includeEarlierDeletes(services);
    const folder = { ...placeOf(record), deletedAt: record.deletedAt };
    return accepted(await answerWithJob(context, PURGE_JOB, { folder }));
  }),
];
