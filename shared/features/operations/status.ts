import { GetQueueAttributesCommand, type QueueAttributeName } from '@aws-sdk/client-sqs';
import { statusOf } from '../../aws/clients.ts';
import { UndecodableItem } from '../../aws/items.ts';
import type { QueueName } from '../../aws/topology/resources.ts';
import type { Status } from '../../contract/system.ts';
import { feedHead } from '../../core/relay/feed.ts';
import { countUnrelayed } from '../../core/relay/history-lag.ts';
import { listParked } from '../../core/relay/parked.ts';
import { relayKeepsUp } from '../../core/relay/probe.ts';
import type { Services } from '../../core/services.ts';
import { searchWarnings } from '../search/warnings.ts';

const COUNTS: QueueAttributeName[] = [
  'ApproximateNumberOfMessages',
  'ApproximateNumberOfMessagesNotVisible',
  'ApproximateNumberOfMessagesDelayed',
];

const SAMPLE = 200;

function sum(numbers: number[]): number {
  return numbers.reduce((total, number) => total + number, 0);
}

async function countMessages(
  services: Services,
  type: 'queue' | 'deadLetters',
  name: QueueName,
): Promise<number> {
  const QueueUrl =
    type === 'queue'
      ? services.environment.nameOf({ type, name })
      : await services.queues.deadLetterUrl(name);
  const { Attributes } = await services.clients
    .sqs()
    .send(new GetQueueAttributesCommand({ QueueUrl, AttributeNames: COUNTS }));
  const trigger = services.topology.consumerOf(name)?.trigger;
  const waitsAreWork = !(trigger?.type === 'queue' && trigger.appointments);
  return sum(
    COUNTS.filter((count) => waitsAreWork || !count.endsWith('Delayed')).map((count) =>
      Number(Attributes?.[count] ?? 0),
    ),
  );
}

/** One after the other, in the direction of the flow: work that moves on meanwhile is met again. */
async function countQueued(services: Services): Promise<number> {
  let total = 0;
  for (const name of services.topology.queueNames) total += await countMessages(services, 'queue', name);
  return total;
}

/** Of a large table these are a sample, spread over its shards. A parked change is counted as a dead letter. */
async function countUnrelayedInSample(services: Services): Promise<number> {
  try {
    const unrelayed = await countUnrelayed(services, (await services.files.scan(undefined, SAMPLE)).records);
    return unrelayed > 0 && (await listParked(services)).length === 0 ? unrelayed : 0;
  } catch (error) {
    if (error instanceof UndecodableItem || statusOf(error) === 404) return 0;
    throw error;
  }
}

/** Work that left a queue unseen has gone into the stream, where it moves the feed, or back to an earlier queue. */
async function countPending(services: Services): Promise<number> {
  const head = await feedHead(services);
  const queued = await countQueued(services);
  if (queued > 0) return queued;
  if (!(await relayKeepsUp(services))) return 1;
  const unrelayed = await countUnrelayedInSample(services);
  if (unrelayed > 0) return unrelayed;
  const queuedSince = await countQueued(services);
  return queuedSince + (await feedHead(services)) - head;
}

export async function countDeadLetters(services: Services): Promise<{ source: string; count: number }[]> {
  return Promise.all([
    ...services.topology.queueNames.map(async (source) => ({
      source,
      count: await countMessages(services, 'deadLetters', source),
    })),
    listParked(services).then((keys) => ({ source: 'relay', count: keys.length })),
  ]);
}

export async function readStatus(services: Services): Promise<Status> {
  const pending = await countPending(services);
  const deadLetters = await countDeadLetters(services);
  const warnings = await searchWarnings(services);
  return {
    pending,
    deadLetters: sum(deadLetters.map(({ count }) => count)),
    ...(warnings.length > 0 && { warnings }),
  };
}
