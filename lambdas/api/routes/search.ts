import { changes } from '../../../shared/contract/changes.ts';
import { search as contract } from '../../../shared/contract/search.ts';
import { aggregate } from '../../../shared/search/aggregate.ts';
import { readChanges } from '../../../shared/search/changes.ts';
import { search } from '../../../shared/search/search.ts';
import { findSimilar } from '../../../shared/search/similar.ts';
import { searchTable } from '../../../shared/search/table.ts';
import { route } from '../http/route.ts';
import { answerWithJob } from './jobs.ts';

export const searchRoutes = [
  route(contract.query, ({ services, viewer, body }) => search(services, viewer, body)),
  route(contract.table, ({ services, viewer, body }) => searchTable(services, viewer, body)),
  route(contract.aggregate, ({ services, viewer, body }) => aggregate(services, viewer, body)),
  route(contract.similar, ({ services, viewer, params, query }) =>
    findSimilar(services, viewer, params.id, query),
  ),
  route(changes.list, ({ services, viewer, query }) => readChanges(services, viewer, query)),
  route(contract.snapshot, (context) => answerWithJob(context, 'snapshot', null)),
  route(contract.rebuild, (context) => answerWithJob(context, 'rebuildSearch', null)),
];
