import type { FunctionName } from './grants.ts';
import type { FunctionDefinition } from './part.ts';
import type { Topology } from './topology.ts';

/** How many invocations at once Lambda allows a new account. */
export const NEW_ACCOUNT_CONCURRENCY = 10;

/** Holds the concurrency that the deployment plans with. Without it, invocations are not rationed. */
export const CONCURRENCY_VARIABLE = 'FIELDSTONE_CONCURRENCY';

/** For a queue's consumer: how many of its instances may work at once. */
export const WORKERS_VARIABLE = 'FIELDSTONE_WORKERS';

/** The range that Lambda accepts as the maximum concurrency of a queue. */
export const WORKERS = { min: 2, max: 1000 };

/** The rest is for requests, the relay, and the functions that those invoke. */
const SHARE_OF_QUEUES = 0.5;

/** How many batches of its queue a function may work on at once. One without a queue has no such cap. */
export function workersOf(
  topology: Pick<Topology, 'functionNamed' | 'queueNames'>,
  name: FunctionName,
  concurrency: number,
): number | undefined {
  const { trigger } = topology.functionNamed(name);
  if (trigger.type !== 'queue') return undefined;
  const share = Math.floor((concurrency * SHARE_OF_QUEUES) / topology.queueNames.length);
  return Math.min(WORKERS.max, Math.max(trigger.minWorkers ?? WORKERS.min, share));
}

/** What a caller must know of the function that it invokes. */
export interface Callee {
  /** How many invocations one instance may have under way. Each needs an instance of its own. */
  atOnce: number;
  timeoutSeconds: number;
}

export function calleeOf(
  { trigger, duckDb, timeoutSeconds }: FunctionDefinition,
  concurrency: number | undefined,
): Callee {
  if (concurrency === undefined || trigger.type !== 'invoke')
    return { atOnce: Number.POSITIVE_INFINITY, timeoutSeconds };
  // A further instance would first load its own copy of the files, which takes longer than waiting does.
  const atOnce = duckDb ? 1 : Math.max(2, Math.floor(concurrency / NEW_ACCOUNT_CONCURRENCY));
  return { atOnce, timeoutSeconds };
}
