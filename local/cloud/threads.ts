import { extname } from 'node:path';
import { Worker } from 'node:worker_threads';
import type { FunctionName } from '../../shared/aws/topology/grants.ts';
import { lazy } from '../../shared/util/concurrency.ts';
import { type FunctionHost, type FunctionVariables, inProcess } from './lambda.ts';

export interface ThreadCall {
  name: FunctionName;
  variables: FunctionVariables;
  event: unknown;
  requestId: string;
  deadline: number;
}

export type ThreadAnswer = { requestId: string } & ({ result: unknown } | { error: unknown });

/** Someone is waiting for these, and a hop between threads would only add to the wait. */
const FOREGROUND: FunctionName[] = ['api', 'search', 'hook', 'token'];

/** Runs background functions in a second thread, so that a burst of their work does not hold up requests. */
export function withBackgroundThread(): FunctionHost {
  const waiting = new Map<string, PromiseWithResolvers<unknown>>();
  const thread = lazy(() => {
    const worker = new Worker(new URL(`function-thread${extname(import.meta.url)}`, import.meta.url));
    worker.on('message', (answer: ThreadAnswer) => {
      const call = waiting.get(answer.requestId);
      waiting.delete(answer.requestId);
      if ('error' in answer) call?.reject(answer.error);
      else call?.resolve(answer.result);
    });
    return worker;
  });

  return async (name, variables) => {
    if (FOREGROUND.includes(name)) return inProcess(name, variables);
    return (event, { awsRequestId: requestId, getRemainingTimeInMillis }) => {
      const call = Promise.withResolvers<unknown>();
      waiting.set(requestId, call);
      thread().postMessage({
        name,
        variables,
        event,
        requestId,
        deadline: Date.now() + getRemainingTimeInMillis(),
      } satisfies ThreadCall);
      return call.promise;
    };
  };
}
