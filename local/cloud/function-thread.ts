import { type MessagePort, parentPort } from 'node:worker_threads';
import type { FunctionName } from '../../shared/aws/topology/grants.ts';
import { contextOf, type Invoker, inProcess } from './lambda.ts';
import type { Reply } from './protocol.ts';
import { converse } from './thread-calls.ts';
import type { CallOut, Invocation } from './threads.ts';

const started = new Map<FunctionName, Promise<Invoker>>();
const callOut = converse<CallOut, Reply>(parentPort as MessagePort, invoke);

async function invoke({ name, variables, event, requestId, deadline }: Invocation): Promise<unknown> {
  const invoker = started.get(name) ?? inProcess(name, variables, (request) => callOut({ name, request }));
  started.set(name, invoker);
  return (await invoker)(event, contextOf(name, requestId, deadline));
}
