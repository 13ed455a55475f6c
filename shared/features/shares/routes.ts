import { shares } from '../../contract/shares.ts';
import { found, keyed, route } from '../../core/http/route.ts';
import { answerWithJob } from '../../core/jobs/answer.ts';
import { quote } from '../../util/text.ts';
import { CRAWL_JOB } from '../ingest/job-names.ts';
import { requireShare } from '../objects/shares.ts';
import { deleteShare, putShare } from './manage.ts';
import { presentShare, reachableShares } from './present.ts';

export const shareRoutes = [
  route(shares.list, async ({ services, viewer }) => ({
    items: await Promise.all(
      reachableShares(services, viewer).map((share) => presentShare(services, viewer, share)),
    ),
    nextCursor: null,
  })),
  route(shares.get, ({ services, viewer, params }) => {
    const share = reachableShares(services, viewer).find(({ key }) => key === params.key);
    return presentShare(services, viewer, found(share, `share ${quote(params.key)}`));
  }),
  route(shares.put, async ({ services, viewer, params, body }) =>
    presentShare(services, viewer, await putShare(services, viewer, keyed(params, body))),
  ),
  route(shares.delete, ({ services, viewer, params }) => deleteShare(services, viewer, params.key)),
  route(shares.crawl, (context) => {
    const { key } = requireShare(context.services, context.viewer.config, context.params.key);
    return answerWithJob(context, CRAWL_JOB, { share: key });
  }),
];
