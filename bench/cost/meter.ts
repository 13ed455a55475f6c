import { OWNER } from '../../local/cloud/credentials.ts';
import { type FunctionHost, inProcess } from '../../local/cloud/lambda.ts';
import type { AwsCall, Interceptor, Reply } from '../../local/cloud/protocol.ts';
import { functionNamed } from '../../shared/app.ts';
import type { Item } from '../../shared/aws/items.ts';
import type { FunctionName } from '../../shared/aws/topology/grants.ts';
import { jsonBytes } from '../../shared/util/collections.ts';
import { ASSUMED_MS, noUsage, type Usage, X86_FACTOR } from './prices.ts';

const KILOBYTE = 1024;

function bytesOf(item: Item | undefined): number {
  return Object.entries(item ?? {}).reduce(
    (sum, [name, value]) =>
      sum +
      name.length +
      Buffer.byteLength(value.S ?? value.N ?? String(value.B), value.B ? 'base64' : 'utf8'),
    0,
  );
}

function units(bytes: number, unitKilobytes: number): number {
  return Math.max(1, Math.ceil(bytes / (unitKilobytes * KILOBYTE)));
}

function sum(numbers: number[]): number {
  return numbers.reduce((total, number) => total + number, 0);
}

/** A write that fails its condition is billed too, and so is a read that finds nothing. */
function dynamoDbUsage({ operation, input }: AwsCall, reply: Reply | undefined): Partial<Usage> {
  if (operation === 'PutItem' || operation === 'DeleteItem')
    return { writeUnits: units(bytesOf(input.Item as Item), 1) };
  const requests = Object.values(input.RequestItems ?? {}).flat() as {
    PutRequest?: { Item: Item };
    Keys?: Item[];
  }[];
  if (operation === 'BatchWriteItem')
    return { writeUnits: sum(requests.map(({ PutRequest }) => units(bytesOf(PutRequest?.Item), 1))) };

  const answer: { Item?: Item; Items?: Item[]; Responses?: Record<string, Item[]> } = JSON.parse(
    String(reply?.body ?? '{}'),
  );
  if (operation !== 'BatchGetItem')
    return { readUnits: units(sum((answer.Items ?? [answer.Item]).map(bytesOf)), 4) };
  const beyondFirst = Object.values(answer.Responses ?? {}).flatMap((items) =>
    items.map((item) => units(bytesOf(item), 4) - 1),
  );
  return { readUnits: sum(requests.map(({ Keys }) => Keys?.length ?? 0)) + sum(beyondFirst) };
}

function usageOf(call: AwsCall, reply: Reply | undefined): Partial<Usage> {
  const { service, operation, input } = call;
  if (service === 'dynamodb') return dynamoDbUsage(call, reply);
  if (service === 'events')
    return { events: sum((input.Entries as unknown[]).map((entry) => units(jsonBytes(entry), 64))) };
  if (service === 'sqs') return { queueRequests: units(jsonBytes(input), 64) };
  if (service !== 's3') return {};
  // A change in a share's bucket also sends an event, which is billed like one of ours.
  const events = input.Bucket === 'fieldstone-files' && /^(Put|Copy|Delete)Object$/.test(operation) ? 1 : 0;
  if (/^(Get|Head)/.test(operation)) return { s3Reads: 1 };
  return { events, s3Writes: operation.startsWith('Delete') ? 0 : 1 };
}

/** Counts what AWS would bill for the calls and invocations that pass through the local cloud. */
export class Meter {
  usage = noUsage();
  lastSeenAt = 0;
  /** The minute's chores are measured apart from everything else, and would start a snapshot in the middle of it. */
  runsTick = false;

  readonly intercept: Interceptor = async (call, proceed) => {
    let reply: Reply | undefined;
    try {
      reply = await proceed();
      return reply;
    } finally {
      this.#add(call.principal, usageOf(call, reply), ASSUMED_MS[call.service] ?? 0);
    }
  };

  readonly host: FunctionHost = async (name, variables, line) => {
    const invoke = await inProcess(name, variables, line);
    const { trigger, duckDb } = functionNamed(name);
    // For each batch, Lambda receives from the queue and deletes from it.
    const usage = {
      invocations: 1,
      apiRequests: trigger.type === 'http' ? 1 : 0,
      queueRequests: trigger.type === 'queue' ? 2 : 0,
    };
    return async (event, context) => {
      if (name === 'tick' && !this.runsTick) return null;
      this.#add(name, usage, ASSUMED_MS[duckDb ? 'duckDb' : 'invocation'] ?? 0);
      return invoke(event, context);
    };
  };

  #add(principal: string, usage: Partial<Usage>, milliseconds: number): void {
    this.lastSeenAt = Date.now();
    for (const [unit, amount] of Object.entries(usage)) this.usage[unit as keyof Usage] += amount;
    if (principal === OWNER) return;
    const { memoryMb, duckDb } = functionNamed(principal as FunctionName);
    this.usage.gigabyteSeconds += (memoryMb / 1024) * (milliseconds / 1000) * (duckDb ? X86_FACTOR : 1);
  }
}
