import { decide } from '../files/plan.ts';
import { type Author, authorOf, type ChangeSource } from '../files/record.ts';
import { type FileWrite, writeFile } from '../files/write.ts';
import type { JobContext } from '../jobs/job.ts';
import { derivedId } from '../util/ids.ts';
import { undoable } from './undo-log.ts';

export type Job = Pick<JobContext<unknown, unknown>, 'services' | 'viewer' | 'id'>;

export interface JobWrite extends Pick<FileWrite, 'id' | 'plan'> {
  /** The default is `user`. */
  source?: ChangeSource;
  /** Tells this write from others that the same job makes to the same file. */
  step?: string | number;
  dryRun?: boolean;
}

export function jobAuthor(job: Job, { id, source, step = '' }: Omit<JobWrite, 'plan'>): Author {
  return authorOf(job.viewer.caller, { id: derivedId(job.id, id, step), durable: true }, source);
}

/** Changes a file for a job: as its owner, once however often the slice is repeated, and so that it can be undone. */
export async function writeForJob(job: Job, write: JobWrite): Promise<'updated' | 'unchanged'> {
  const { services } = job;
  const { id, plan } = write;
  const author = jobAuthor(job, write);
  if (!write.dryRun) {
    const { outcome } = await writeFile(services, undoable(services, job.id, { id, author, plan }));
    return outcome === 'unchanged' ? 'unchanged' : 'updated';
  }

  let wouldChange = false;
  await writeFile(services, {
    id,
    author,
    async plan(file, viewer) {
      const planned = await plan(file, viewer);
      wouldChange = Boolean(planned && (await decide(services, viewer, author, file, planned)).change);
      return undefined;
    },
  });
  return wouldChange ? 'updated' : 'unchanged';
}
