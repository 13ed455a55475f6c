import { type MessagePort, parentPort } from 'node:worker_threads';
import type { Invoker } from './instances.ts';
import { contextOf, inProcess } from './lambda.ts';
import type { Reply } from './protocol.ts';
import { converse } from './thread-calls.ts';
import type { CallOut, Invocation } from './threads.ts';

const started = new Map<number, Promise<Invoker>>();
const callOut = converse<CallOut, Reply>(parentPort as MessagePort, invoke);

async function invoke(invocation: Invocation): Promise<unknown> {
  const { instance, name, variables, event, requestId, deadline } = invocation;
  const invoker =
    started.get(instance) ?? inProcess(name, variables, (request) => callOut({ instance, request }));
  started.set(instance, invoker);
  return (await invoker)(event, contextOf(name, requestId, deadline));
}
