import { isOver, type JobName, type JobType } from '../../../core/jobs/job.ts';
import { jobKey } from '../../../core/jobs/store.ts';
import { SECOND } from '../../../util/time.ts';
import { findShare } from '../../objects/shares.ts';
import type { CrawlInput } from '../job-names.ts';
import { NO_COUNTS, type Range, type Walk, walkPages } from './pages.ts';

export interface PartInput extends CrawlInput {
  job: string;
  stops: Range[];
}

export const CRAWL_PART_JOB: JobName<PartInput> = 'crawl-part';

/** A folder can turn out to hold millions. After this long, what is left goes back to be dealt out again. */
const WORK_MS = 30 * SECOND;

/** Walks some ranges for a crawl. Its `result` is a `Walk`, whose stops are those that it has not reached. */
export const crawlPartJob: JobType<PartInput, { until: number }> = {
  async advance({ services, viewer: { config }, input, checkpoint, result }) {
    const before = (result as Walk | null) ?? { stops: input.stops, counts: NO_COUNTS, seen: 0 };
    const whole = (await services.state.get(jobKey(input.job)))?.value;
    if (!whole || isOver(whole)) return { result: { ...before } };

    const { until } = checkpoint ?? { until: Date.now() + WORK_MS };
    const connected = findShare(services, config, input.share);
    const { walk, errors } = await walkPages({ ...input, services, config, connected }, before);
    const goesOn = walk.stops.length > 0 && Date.now() < until;
    return { result: { ...walk }, errors, ...(goesOn && { checkpoint: { until } }) };
  },
};
