import { extname } from 'node:path';
import { Worker } from 'node:worker_threads';
import type { FunctionName } from '../../shared/aws/topology/grants.ts';
import { lazy } from '../../shared/util/concurrency.ts';
import type { DirectRequest, Line } from './direct.ts';
import { type FunctionHost, type FunctionVariables, inProcess } from './lambda.ts';
import type { Reply } from './protocol.ts';
import { converse } from './thread-calls.ts';

/** From the local cloud to the thread. */
export interface Invocation {
  instance: number;
  name: FunctionName;
  variables: FunctionVariables;
  event: unknown;
  requestId: string;
  deadline: number;
}

/** From a function in the thread to the local cloud. */
export interface CallOut {
  instance: number;
  request: DirectRequest;
}

/** Someone is waiting for these, and a hop between threads would only add to the wait. */
const FOREGROUND: FunctionName[] = ['api', 'search', 'hook', 'token'];

/** Runs background functions in a second thread, so that a burst of their work does not hold up requests. */
export function withBackgroundThread(): FunctionHost {
  const lines = new Map<number, Line>();
  const thread = lazy(() => {
    const worker = new Worker(new URL(`function-thread${extname(import.meta.url)}`, import.meta.url));
    const callOut = ({ instance, request }: CallOut): Promise<Reply> =>
      (lines.get(instance) as Line)(request);
    return converse<Invocation, unknown>(worker, callOut);
  });

  return async (name, variables, line) => {
    if (FOREGROUND.includes(name)) return inProcess(name, variables, line);
    const instance = lines.size;
    lines.set(instance, line);
    return (event, { awsRequestId: requestId, getRemainingTimeInMillis }) =>
      thread()({
        instance,
        name,
        variables,
        event,
        requestId,
        deadline: Date.now() + getRemainingTimeInMillis(),
      });
  };
}
