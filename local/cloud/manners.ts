import { setTimeout as sleep } from 'node:timers/promises';
import { NEW_ACCOUNT_CONCURRENCY } from '../../shared/aws/topology/capacity.ts';
import { MINUTE, SECOND } from '../../shared/util/time.ts';
import type { Interceptor } from './protocol.ts';

/** What AWS does and one warm process would hide. Without manners, the local cloud is as quick as it can be. */
export interface Manners {
  /** How many invocations the account may have at once. Each needs an instance to itself. */
  concurrency: number;
  coldStartMs: number;
  /** For a function that loads DuckDB. */
  slowColdStartMs: number;
  callMs: { dynamodb: number; s3: number; other: number };
  shards: number;
  shardPollMs: number;
  /** The last shard pauses this long before one batch in ten. */
  shardLagMs: number;
  /** Each object event takes up to this long, which puts them out of order. */
  eventJitterMs: number;
  /** One object event in 50 takes this long. */
  lateEventMs: number;
}

export const LIKE_AWS: Manners = {
  concurrency: NEW_ACCOUNT_CONCURRENCY,
  coldStartMs: 500,
  slowColdStartMs: 1500,
  callMs: { dynamodb: 7, s3: 25, other: 20 },
  shards: 4,
  shardPollMs: 250,
  shardLagMs: 2 * SECOND,
  eventJitterMs: 500,
  lateEventMs: MINUTE,
};

const LATE_EVENTS = 1 / 50;
const LAGGING_BATCHES = 1 / 10;

export function objectEventDelayMs({ eventJitterMs, lateEventMs }: Manners): number {
  return Math.random() < LATE_EVENTS ? lateEventMs : Math.random() * eventJitterMs;
}

export function shardLagMs(manners: Manners, shard: number): number {
  return shard === manners.shards - 1 && Math.random() < LAGGING_BATCHES ? manners.shardLagMs : 0;
}

/** Makes each call take its time. `intercept` sees the whole of it, as the caller does. */
export function slowed({ callMs }: Manners, intercept: Interceptor | undefined): Interceptor {
  return (call, proceed) => {
    const { service } = call;
    const milliseconds = service === 'dynamodb' || service === 's3' ? callMs[service] : callMs.other;
    const slowly: typeof proceed = () => sleep(milliseconds).then(proceed);
    return intercept ? intercept(call, slowly) : slowly();
  };
}
