import type { InvokeAnswer } from '../../aws/invoke.ts';
import type { Services } from '../../core/services.ts';
import { batches, jsonBytes } from '../../util/collections.ts';
import { memoize } from '../../util/concurrency.ts';
import { invalidField, Problem } from '../../util/errors.ts';
import type { Question, Questions } from './questions.ts';

/** Lambda takes a request, and gives an answer, of at most 6 MB. */
const CALL_LIMITS = { count: 30, bytes: 5 * 1024 * 1024 };

/** The search function takes a question, or a list of them. */
export type SearchCall = Question | Question[];

interface Waiting {
  question: Question;
  bytes: number;
  resolve(answer: unknown): void;
  reject(error: unknown): void;
}

const waitingOf = memoize((_services: Services): Waiting[] => []);

/** The first answers, as far as one call can return them. The first always fits. */
export function asManyAsFit<Answer>(answers: Answer[]): Answer[] {
  // An answer of the API is JSON inside JSON, where quotes take more room.
  const [fitting = []] = batches(answers, CALL_LIMITS, (answer) => jsonBytes(JSON.stringify(answer)));
  return fitting;
}

async function send(services: Services, waiting: Waiting[]): Promise<void> {
  const questions = waiting.map(({ question }) => question);
  const answers: InvokeAnswer<unknown>[] =
    questions.length === 1
      ? [{ result: await services.functions.invoke('search', questions[0]) }]
      : await services.functions.invoke('search', questions);
  for (const [at, answer] of answers.entries()) {
    if ('result' in answer) {
      waiting[at]?.resolve(answer.result);
    } else {
      const { status, code, detail, errors } = answer.problem;
      waiting[at]?.reject(new Problem(status, code, detail, errors));
    }
  }
  if (answers.length < waiting.length) await send(services, waiting.slice(answers.length));
}

function sendWaiting(services: Services): void {
  for (const batch of batches(waitingOf(services).splice(0), CALL_LIMITS, ({ bytes }) => bytes)) {
    send(services, batch).catch((error) => {
      for (const { reject } of batch) reject(error);
    });
  }
}

/** Questions that are asked at the same moment share one call, so that they start no second container. */
export async function ask<Type extends keyof Questions>(
  services: Services,
  type: Type,
  query: Questions[Type]['query'],
): Promise<Questions[Type]['answer']> {
  const bytes = jsonBytes(query);
  if (bytes > CALL_LIMITS.bytes) {
    const detail = 'The filter is too large once it is worked out. Use shorter lists.';
    throw invalidField('filter', 'too_large', detail);
  }
  const answer = await new Promise((resolve, reject) => {
    const question = { type, query } as Question;
    const isFirst = waitingOf(services).push({ question, bytes, resolve, reject }) === 1;
    if (isFirst) queueMicrotask(() => sendWaiting(services));
  });
  return answer as Questions[Type]['answer'];
}
