import { changes } from '../../contract/changes.ts';
import { search as contract } from '../../contract/search.ts';
import { route } from '../../core/http/route.ts';
import { answerWithJob } from '../../core/jobs/routes.ts';
import { aggregate } from './aggregate.ts';
import { readChanges } from './changes.ts';
import { search } from './search.ts';
import { findSimilar } from './similar.ts';
import { searchTable } from './table.ts';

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
