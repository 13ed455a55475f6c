import { hash, randomUUID } from 'node:crypto';
import type { EventEmitter } from 'node:events';
import { setImmediate as nextTurn, setTimeout as sleep } from 'node:timers/promises';
import type { SQSBatchResponse, SQSRecord } from 'aws-lambda';
import { functionNamed, functionNames, queueNames, visibilitySeconds } from '../../shared/app.ts';
import { dataPrefixes } from '../../shared/aws/keys.ts';
import { workersOf } from '../../shared/aws/topology/capacity.ts';
import type { FunctionName } from '../../shared/aws/topology/grants.ts';
import type { Trigger } from '../../shared/aws/topology/part.ts';
import { HOUR, MINUTE, SECOND } from '../../shared/util/time.ts';
import { isThrottle } from './instances.ts';
import type { Runtime } from './lambda.ts';
import { type Manners, shardLagMs } from './manners.ts';
import { arns, localName, REGION } from './names.ts';
import type { MessageStore, QueuedMessage } from './queues.ts';
import { type Stream, toStreamRecord } from './stream.ts';

export interface TriggerContext {
  runtime: Runtime;
  messages: MessageStore;
  stream: Stream;
  manners: Manners | undefined;
  /** Writes to the data bucket, as Lambda's on-failure destination does. */
  park(key: string, content: string): Promise<void>;
  report(name: FunctionName, error: unknown): void;
  signal: AbortSignal;
}

/** How many batches of a queue without a cap are worked on at once. Lambda begins with five. */
const QUEUE_CONCURRENCY = 5;

const THROTTLE_PAUSES_MS = { first: 500, longest: 8 * SECOND };

/** A message or a change that comes alone is delivered at once. In a burst, a pause lets batches form as they do on AWS. */
const POLL_MS = 20;

export function localWorkers(name: FunctionName, manners: Manners | undefined): number {
  return (
    (manners && workersOf({ functionNamed, queueNames }, name, manners.concurrency)) ?? QUEUE_CONCURRENCY
  );
}

/** Plays the event source mappings and the schedule. Resolves once `signal` has stopped them all. */
export async function runTriggers(context: TriggerContext): Promise<void> {
  await Promise.all(
    functionNames.map((name) => {
      const { trigger } = functionNamed(name);
      if (trigger.type === 'queue') return pollQueue(context, name, trigger);
      if (trigger.type === 'stream') {
        const length = context.stream.shards;
        return Promise.all(Array.from({ length }, (_, shard) => pollShard(context, name, trigger, shard)));
      }
      return trigger.type === 'minute' ? everyMinute(context, name) : undefined;
    }),
  );
}

/** Waits for an event, the time or the signal, and then lets what else is ready join the same batch. */
async function idle(
  emitter: EventEmitter,
  event: string,
  milliseconds: number,
  signal: AbortSignal,
): Promise<void> {
  const { promise, resolve } = Promise.withResolvers<void>();
  const wake = (): void => resolve();
  const timer = setTimeout(wake, Math.max(0, milliseconds));
  emitter.once(event, wake);
  signal.addEventListener('abort', wake);
  await promise;
  clearTimeout(timer);
  emitter.off(event, wake);
  signal.removeEventListener('abort', wake);
  await nextTurn();
}

function pause(milliseconds: number, signal: AbortSignal): Promise<void> {
  return sleep(milliseconds, undefined, { signal }).catch(() => undefined);
}

/** Lambda backs off from a throttle, and tries again until the time is up. */
async function invokePatiently(
  { runtime, signal }: TriggerContext,
  name: FunctionName,
  payload: string,
  patienceMs: number,
): Promise<string> {
  const deadline = Date.now() + patienceMs;
  for (let wait = THROTTLE_PAUSES_MS.first; ; wait = Math.min(THROTTLE_PAUSES_MS.longest, 2 * wait)) {
    try {
      return await runtime.invoke(name, payload);
    } catch (error) {
      if (!isThrottle(error)) throw error;
      await pause(wait * (0.5 + Math.random()), signal);
      if (signal.aborted || Date.now() > deadline) throw error;
    }
  }
}

function toSqsRecord(queue: string, { id, body, sentAt, receives, receipt }: QueuedMessage): SQSRecord {
  return {
    messageId: id,
    receiptHandle: receipt,
    body,
    attributes: {
      ApproximateReceiveCount: String(receives),
      SentTimestamp: String(sentAt),
      SenderId: 'local',
      ApproximateFirstReceiveTimestamp: String(sentAt),
    },
    messageAttributes: {},
    md5OfBody: hash('md5', body),
    eventSource: 'aws:sqs',
    eventSourceARN: arns.queue(queue),
    awsRegion: REGION,
  };
}

async function pollQueue(
  context: TriggerContext,
  name: FunctionName,
  trigger: Extract<Trigger, { type: 'queue' }>,
): Promise<void> {
  const { messages, signal } = context;
  const workers = localWorkers(name, context.manners);
  const visibility = visibilitySeconds(trigger.queue);
  const queue = localName({ type: 'queue', name: trigger.queue });
  const deliver = async (batch: QueuedMessage[]): Promise<void> => {
    const Records = batch.map((message) => toSqsRecord(queue, message));
    const answer: SQSBatchResponse | null = JSON.parse(
      await invokePatiently(context, name, JSON.stringify({ Records }), visibility * SECOND),
    );
    const failed = new Set(answer?.batchItemFailures.map(({ itemIdentifier }) => itemIdentifier));
    if (signal.aborted) return;
    messages.delete(batch.filter(({ id }) => !failed.has(id)).map(({ receipt }) => receipt));
    messages.abandon(batch.filter(({ id }) => failed.has(id)).map(({ receipt }) => receipt));
  };

  let busy = 0;
  while (!signal.aborted) {
    const batch = busy < workers ? messages.receive(queue, trigger.batchSize, visibility) : [];
    if (batch.length === 0) {
      const due = busy < workers ? messages.nextDue(queue) : undefined;
      await idle(messages, queue, Math.min(MINUTE, (due ?? Number.POSITIVE_INFINITY) - Date.now()), signal);
      continue;
    }
    busy++;
    deliver(batch)
      .catch((error) => context.report(name, error))
      .finally(() => {
        busy--;
        messages.emit(queue);
      });
    if (busy > 1 && batch.length < trigger.batchSize) await pause(POLL_MS, signal);
  }
}

/** One batch at a time. A batch that fails is halved and tried again, until its records are too old. */
async function pollShard(
  context: TriggerContext,
  name: FunctionName,
  trigger: Extract<Trigger, { type: 'stream' }>,
  shard: number,
): Promise<void> {
  const { stream, manners, signal } = context;
  let failures = 0;
  while (!signal.aborted) {
    const batch = stream.peek(Math.max(1, trigger.batchSize >> Math.min(failures, 16)), shard);
    if (!batch[0]) {
      await (manners ? pause(manners.shardPollMs, signal) : idle(stream, 'record', MINUTE, signal));
      continue;
    }
    if (manners) await pause(shardLagMs(manners, shard), signal);
    if (signal.aborted) return;
    const payload = JSON.stringify({ Records: batch.map(toStreamRecord) });
    try {
      await invokePatiently(context, name, payload, Number.POSITIVE_INFINITY);
      failures = 0;
    } catch (error) {
      context.report(name, error);
      if (batch.length > 1 || batch[0].at > Date.now() - trigger.maxRecordAgeHours * HOUR) {
        await pause(Math.min(30 * SECOND, 50 * 2 ** failures++), signal);
        continue;
      }
      await context.park(`${dataPrefixes.parked}local/${randomUUID()}`, JSON.stringify({ payload }));
    }
    if (!signal.aborted) stream.acknowledge(batch);
    if (batch.length === trigger.batchSize) continue;
    if (manners || batch.length > 1) await pause(manners?.shardPollMs ?? POLL_MS, signal);
  }
}

async function everyMinute(context: TriggerContext, name: FunctionName): Promise<void> {
  const { report, signal } = context;
  while (!signal.aborted) {
    const payload = JSON.stringify({ time: new Date().toISOString() });
    await invokePatiently(context, name, payload, MINUTE).catch((error) => report(name, error));
    await pause(MINUTE - (Date.now() % MINUTE), signal);
  }
}
