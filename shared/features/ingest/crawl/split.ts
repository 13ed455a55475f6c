import type { Services } from '../../../core/services.ts';
import { compareText } from '../../../util/text.ts';
import type { Share } from '../../objects/shares.ts';
import { listBucket } from '../records/walk.ts';
import { PAGE, type Range } from './pages.ts';

/** S3's longest page. */
const LISTING = 1000;

/** About half a minute's work for one worker, if every object is new. */
const MOST_CHILDREN = 5000;

/** Fewer folders are not worth a worker's start. */
const FEWEST_FOLDERS = 4;

/** The name that lies `count` children into a range, if the range goes on beyond it. Only the bucket is asked. */
async function boundaryIn(
  services: Services,
  share: Share,
  range: Range,
  count: number,
): Promise<string | undefined> {
  let { after } = range;
  for (let left = count; left > 0; left -= LISTING) {
    after = (await listBucket(services, share, { ...range, after }, Math.min(LISTING, left))).until;
    if (after === undefined || (range.until !== undefined && compareText(after, range.until) >= 0))
      return undefined;
  }
  return after;
}

/**
 * Takes work off a stack for up to `helpers` other workers. Nobody knows how a bucket's keys are spread, so a long
 * folder is cut where a quick listing shows, and other folders are dealt out whole. Pieces grow as `seen` does.
 */
export async function splitOff(
  services: Services,
  share: Share,
  { stops, seen }: { stops: Range[]; seen: number },
  helpers: number,
): Promise<{ kept: Range[]; shares: Range[][] }> {
  const size = Math.min(MOST_CHILDREN, Math.max(PAGE, Math.ceil(seen / 2)));
  const [kept, shares]: [Range[], Range[][]] = [[], []];
  for (let range of stops) {
    // A folder that has been begun and not ended is longer than a page.
    while (range.after !== undefined && shares.length < helpers) {
      const until = await boundaryIn(services, share, range, size);
      if (until === undefined) break;
      shares.push([{ ...range, until }]);
      range = { ...range, after: until };
    }
    kept.push(range);
  }
  while (shares.length < helpers) {
    const count = Math.max(FEWEST_FOLDERS, Math.floor(kept.length / (helpers - shares.length + 1)));
    if (kept.length <= count) break;
    // The bottom of the stack is nearest to the root, where a folder is likely to hold most.
    shares.push(kept.splice(0, count));
  }
  return { kept, shares };
}
