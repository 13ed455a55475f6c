import type { BatchAnswer, BatchedSearch } from '../../contract/search.ts';
import type { Services } from '../../core/services.ts';
import type { Viewer } from '../../model/access/viewer.ts';
import { Problem } from '../../util/errors.ts';
import { aggregate } from './aggregate.ts';
import { asManyAsFit } from './ask.ts';
import { searchOrCorrect } from './spelling.ts';
import { searchTable } from './table.ts';

async function answerOne(services: Services, viewer: Viewer, one: BatchedSearch): Promise<BatchAnswer> {
  try {
    if (one.type === 'query') return { result: await searchOrCorrect(services, viewer, one.body) };
    if (one.type === 'table') return { result: await searchTable(services, viewer, one.body) };
    return { result: await aggregate(services, viewer, one.body) };
  } catch (error) {
    // What is wrong with the service is wrong for the whole batch, and its client may try again.
    if (!(error instanceof Problem) || error.status >= 429) throw error;
    const { status, code, message: detail, errors } = error;
    return { problem: { status, code, detail, errors } };
  }
}

/** The searches start together, so `ask` sends them in one call of the search function. */
export async function searchBatch(
  services: Services,
  viewer: Viewer,
  searches: BatchedSearch[],
): Promise<{ answers: BatchAnswer[] }> {
  const answers = await Promise.all(searches.map((one) => answerOne(services, viewer, one)));
  return { answers: asManyAsFit(answers) };
}
