import { presentChanges } from '../../core/files/history.ts';
import { decide } from '../../core/files/hooks.ts';
import { type FileWrite, writeFile } from '../../core/files/write.ts';
import type { JobContext } from '../../core/jobs/job.ts';
import {
  type Author,
  authorOf,
  type ChangeSource,
  changesIn,
  type ValueChange,
} from '../../model/files/record.ts';
import { notFound } from '../../util/errors.ts';
import { derivedId } from '../../util/ids.ts';
import { undoable } from './undo-log.ts';

export type Job = Pick<JobContext<unknown, unknown>, 'services' | 'viewer' | 'id'>;

export interface JobWrite extends Pick<FileWrite, 'id' | 'plan'> {
  /** The default is `user`. */
  source?: ChangeSource;
  /** Tells this write from others that the same job makes to the same file. */
  step?: string | number;
  dryRun?: boolean;
  onPreview?(preview: Preview): void;
}

export function jobAuthor(job: Job, { id, source, step = '' }: Omit<JobWrite, 'plan'>): Author {
  return authorOf(job.viewer.caller, { id: derivedId(job.id, id, step), durable: true }, source);
}

/** What a dry run would do to one file. */
export interface Preview {
  id: string;
  path: string;
  changes: Record<string, ValueChange>;
}

function withoutIgnored({ plan }: JobWrite): FileWrite['plan'] {
  return (file, viewer) => {
    if (file.ignored) throw notFound('such file');
    return plan(file, viewer);
  };
}

/** Goes through the write path's checks, and answers what the write would change, if anything. */
async function rehearse(job: Job, write: JobWrite): Promise<Preview | undefined> {
  const { services } = job;
  const author = jobAuthor(job, write);
  let preview: Preview | undefined;
  await writeFile(services, {
    id: write.id,
    author,
    async plan(before, viewer) {
      const plan = await withoutIgnored(write)(before, viewer);
      const decision = plan && (await decide({ services, viewer, author, before, plan }));
      if (decision?.change) {
        const { file, change } = decision;
        const changes = changesIn({ ...file, change, operations: [] });
        preview = {
          id: file.id,
          path: file.path,
          changes: presentChanges(viewer, { at: change.at, changes }, services.environment.url),
        };
      }
      return undefined;
    },
  });
  return preview;
}

/** Changes a file for a job: as its owner, once however often the slice is repeated, and so that it can be undone. */
export async function writeForJob(job: Job, write: JobWrite): Promise<'updated' | 'unchanged'> {
  if (write.dryRun) {
    const preview = await rehearse(job, write);
    if (preview) write.onPreview?.(preview);
    return preview ? 'updated' : 'unchanged';
  }
  const fileWrite = { id: write.id, author: jobAuthor(job, write), plan: withoutIgnored(write) };
  const { outcome } = await writeFile(job.services, undoable(job.services, job.id, fileWrite));
  return outcome === 'unchanged' ? 'unchanged' : 'updated';
}
