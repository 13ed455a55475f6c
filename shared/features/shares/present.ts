import type { Share as ShareAnswer } from '../../contract/shares.ts';
import type { Services } from '../../core/services.ts';
import type { Viewer } from '../../model/access/viewer.ts';
import { reaches } from '../../model/access/viewer.ts';
import { compareText } from '../../util/text.ts';
import { lastCrawlKey } from '../ingest/crawl/schedule.ts';
import { type Share, sharesOf } from '../objects/shares.ts';

export function reachableShares(services: Services, viewer: Viewer): Share[] {
  return sharesOf(services, viewer.config)
    .filter(({ key }) => reaches(viewer, { share: key, path: '' }))
    .sort((left, right) => compareText(left.key, right.key));
}

export async function presentShare(services: Services, viewer: Viewer, share: Share): Promise<ShareAnswer> {
  const { key, name, readOnly, bucket, prefix, crawlEveryMinutes, store } = share;
  if (!viewer.admin) return { key, name, readOnly };
  return {
    ...{ key, name, readOnly, bucket, prefix, crawlEveryMinutes },
    store: store && { endpoint: store.endpoint, region: store.region, accessKeyId: store.accessKeyId },
    lastCrawl: (await services.state.get(lastCrawlKey(key)))?.value.job,
  };
}
