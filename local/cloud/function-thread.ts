import { parentPort } from 'node:worker_threads';
import type { FunctionName } from '../../shared/aws/topology/grants.ts';
import { contextOf, type Invoker, inProcess } from './lambda.ts';
import type { ThreadAnswer, ThreadCall } from './threads.ts';

const started = new Map<FunctionName, Promise<Invoker>>();

async function answer({ name, variables, event, requestId, deadline }: ThreadCall): Promise<ThreadAnswer> {
  try {
    const invoker = started.get(name) ?? inProcess(name, variables);
    started.set(name, invoker);
    return { requestId, result: await (await invoker)(event, contextOf(name, requestId, deadline)) };
  } catch (error) {
    // Only a plain error is sure to survive the trip to the other thread.
    return { requestId, error: new Error(error instanceof Error ? error.stack : String(error)) };
  }
}

parentPort?.on('message', async (call: ThreadCall) => parentPort?.postMessage(await answer(call)));
