import { search as contract } from '../../../shared/contract/search.ts';
import { search } from '../../../shared/search/search.ts';
import { route } from '../http/route.ts';
import { answerWithJob } from './jobs.ts';

export const searchRoutes = [
  route(contract.query, ({ services, viewer, body }) => search(services, viewer, body)),
  route(contract.snapshot, (context) => answerWithJob(context, 'snapshot', null)),
  route(contract.rebuild, (context) => answerWithJob(context, 'rebuildSearch', null)),
];
