import { changes } from '../../contract/changes.ts';
import { search as contract } from '../../contract/search.ts';
import { route } from '../../core/http/route.ts';
import { answerWithJob } from '../../core/jobs/answer.ts';
import { aggregate } from './aggregate.ts';
import { searchBatch } from './batch.ts';
import { readChanges } from './changes.ts';
import { REBUILD_SEARCH_JOB, SNAPSHOT_JOB } from './job-names.ts';
import { findSimilar } from './similar.ts';
import { searchOrCorrect } from './spelling.ts';
import { searchTable } from './table.ts';

export const searchRoutes = [
  route(contract.query, ({ services, viewer, body }) => searchOrCorrect(services, viewer, body)),
  route(contract.table, ({ services, viewer, body }) => searchTable(services, viewer, body)),
  route(contract.aggregate, ({ services, viewer, body }) => aggregate(services, viewer, body)),
  route(contract.batch, ({ services, viewer, body }) => searchBatch(services, viewer, body.searches)),
  route(contract.similar, ({ services, viewer, params, query }) =>
    findSimilar(services, viewer, params.id, query),
  ),
  route(changes.list, ({ services, viewer, query }) => readChanges(services, viewer, query)),
  route(contract.snapshot, (context) => answerWithJob(context, SNAPSHOT_JOB, null)),
  route(contract.rebuild, (context) => answerWithJob(context, REBUILD_SEARCH_JOB, null)),
];
