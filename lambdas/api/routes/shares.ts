import { shares } from '../../../shared/contract/shares.ts';
import { requireShare } from '../../../shared/files/shares.ts';
import { deleteShare, putShare } from '../../../shared/shares/manage.ts';
import { presentShare, reachableShares } from '../../../shared/shares/present.ts';
import { quote } from '../../../shared/util/text.ts';
import { found, keyed, route } from '../http/route.ts';
import { answerWithJob } from './jobs.ts';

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
    return answerWithJob(context, 'crawl', { share: key });
  }),
];
