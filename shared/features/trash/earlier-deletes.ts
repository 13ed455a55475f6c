import { singleItem } from '../../aws/keys.ts';
import type { JobType } from '../../core/jobs/job.ts';
import { startJob } from '../../core/jobs/store.ts';
import type { Services } from '../../core/services.ts';
import { SYSTEM } from '../../model/files/caller.ts';
import { derivedId } from '../../util/ids.ts';
import { EARLIER_JOB } from './job-names.ts';
import { noteDeletions } from './note.ts';

const PAGE = 1000;
const begunKey = singleItem<true>('trash-filled');

async function notePage(services: Services, after: string | undefined): Promise<string | undefined> {
  const { records, next } = await services.files.scan(after, PAGE);
  await noteDeletions(services, records);
  return next;
}

/** Release 0.1 kept tombstones and no list of them. The first use of the trash finds them. */
export async function includeEarlierDeletes(services: Services): Promise<void> {
  if (await services.state.get(begunKey)) return;
  const after = await notePage(services, undefined);
  if (after)
    await startJob(services, {
      id: derivedId(EARLIER_JOB),
      type: EARLIER_JOB,
      owner: SYSTEM,
      input: { after },
    });
  await services.state.put(begunKey, true);
}

export const earlierDeletesJob: JobType<{ after: string }, string> = {
  async advance({ services, input, checkpoint }) {
    const next = await notePage(services, checkpoint ?? input.after);
    return next ? { checkpoint: next } : { result: {} };
  },
};
