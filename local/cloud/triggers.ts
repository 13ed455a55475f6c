import { hash, randomUUID } from 'node:crypto';
import type { EventEmitter } from 'node:events';
import { setImmediate as nextTurn, setTimeout as sleep } from 'node:timers/promises';
import type { SQSBatchResponse, SQSRecord } from 'aws-lambda';
import { functionNamed, functionNames, visibilitySeconds } from '../../shared/app.ts';
import { dataPrefixes } from '../../shared/aws/keys.ts';
import type { FunctionName } from '../../shared/aws/topology/grants.ts';
import type { Trigger } from '../../shared/aws/topology/part.ts';
import { HOUR, MINUTE, SECOND } from '../../shared/util/time.ts';
import type { Runtime } from './lambda.ts';
import { arns, localName, REGION } from './names.ts';
import type { MessageStore, QueuedMessage } from './queues.ts';
import { type Stream, toStreamRecord } from './stream.ts';

export interface TriggerContext {
  runtime: Runtime;
  messages: MessageStore;
  stream: Stream;
  /** Writes to the data bucket, as Lambda's on-failure destination does. */
  park(key: string, content: string): Promise<void>;
  report(name: FunctionName, error: unknown): void;
  signal: AbortSignal;
}

/** How many batches of one queue are worked on at once. Lambda begins with five. */
const QUEUE_CONCURRENCY = 5;

/** A message or a change that comes alone is delivered at once. In a burst, a pause lets batches form as they do on AWS. */
const POLL_MS = 20;

/** Plays the event source mappings and the schedule. Resolves once `signal` has stopped them all. */
export async function runTriggers(context: TriggerContext): Promise<void> {
  await Promise.all(
    functionNames.map((name) => {
      const { trigger } = functionNamed(name);
      if (trigger.type === 'queue') return pollQueue(context, name, trigger);
      if (trigger.type === 'stream') return pollStream(context, name, trigger);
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
  const { messages, runtime, signal } = context;
  const queue = localName({ type: 'queue', name: trigger.queue });
  const deliver = async (batch: QueuedMessage[]): Promise<void> => {
    const Records = batch.map((message) => toSqsRecord(queue, message));
    const answer: SQSBatchResponse | null = JSON.parse(
      await runtime.invoke(name, JSON.stringify({ Records })),
    );
    const failed = new Set(answer?.batchItemFailures.map(({ itemIdentifier }) => itemIdentifier));
    if (!signal.aborted)
      messages.delete(batch.filter(({ id }) => !failed.has(id)).map(({ receipt }) => receipt));
  };

  let busy = 0;
  while (!signal.aborted) {
    const batch =
      busy < QUEUE_CONCURRENCY
        ? messages.receive(queue, trigger.batchSize, visibilitySeconds(trigger.queue))
        : [];
    if (batch.length === 0) {
      const due = busy < QUEUE_CONCURRENCY ? messages.nextDue(queue) : undefined;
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
async function pollStream(
  context: TriggerContext,
  name: FunctionName,
  trigger: Extract<Trigger, { type: 'stream' }>,
): Promise<void> {
  const { stream, runtime, signal } = context;
  let failures = 0;
  while (!signal.aborted) {
    const batch = stream.peek(Math.max(1, trigger.batchSize >> Math.min(failures, 16)));
    if (!batch[0]) {
      await idle(stream, 'record', MINUTE, signal);
      continue;
    }
    const payload = JSON.stringify({ Records: batch.map(toStreamRecord) });
    try {
      await runtime.invoke(name, payload);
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
    if (batch.length > 1 && batch.length < trigger.batchSize) await pause(POLL_MS, signal);
  }
}

async function everyMinute({ runtime, report, signal }: TriggerContext, name: FunctionName): Promise<void> {
  while (!signal.aborted) {
    await runtime
      .invoke(name, JSON.stringify({ time: new Date().toISOString() }))
      .catch((error) => report(name, error));
    await pause(MINUTE - (Date.now() % MINUTE), signal);
  }
}
