import { FieldstoneError } from '../../../shared/contract/client.ts';
import { type Api, api, type BodyOf } from '../api/client.ts';

/** The parts of a view ask within a few milliseconds of each other. */
const GATHER_MS = 15;
const MOST_AT_ONCE = 30;

type Search = BodyOf<Api['search']['batch']>['searches'][number];

interface Waiting {
  search: Search;
  signal: AbortSignal | undefined;
  resolve(result: unknown): void;
  reject(error: unknown): void;
}

let waiting: Waiting[] = [];
let isBusy = false;

async function send(batch: Waiting[]): Promise<void> {
  const { answers } = await api.search.batch({ body: { searches: batch.map(({ search }) => search) } });
  for (const [at, answer] of answers.entries()) {
    if ('result' in answer) batch[at]?.resolve(answer.result);
    else batch[at]?.reject(new FieldstoneError(answer.problem.status, answer.problem));
  }
  waiting.unshift(...batch.slice(answers.length));
}

/** One request at a time. On AWS, a second one would start a second search container. */
async function sendAll(): Promise<void> {
  isBusy = true;
  while (waiting.length > 0) {
    await new Promise((resolve) => setTimeout(resolve, GATHER_MS));
    for (const { signal, reject } of waiting) if (signal?.aborted) reject(signal.reason);
    waiting = waiting.filter(({ signal }) => !signal?.aborted);
    const batch = waiting.splice(0, MOST_AT_ONCE);
    try {
      if (batch.length > 0) await send(batch);
    } catch (error) {
      for (const { reject } of batch) reject(error);
    }
  }
  isBusy = false;
}

function batched<Type extends Search['type']>(type: Type): Api['search'][Type] {
  const call = ({ body, signal }: { body: unknown; signal?: AbortSignal }): Promise<unknown> =>
    new Promise((resolve, reject) => {
      waiting.push({ search: { type, body } as Search, signal, resolve, reject });
      if (!isBusy) void sendAll();
    });
  return call as Api['search'][Type];
}

/** Use these in place of `api.search`, so that all the parts of a view cost one search. */
export const searches = { query: batched('query'), table: batched('table'), aggregate: batched('aggregate') };
