import { EXPIRING_AFTER_DAYS } from '../keys.ts';
import { consume, type FunctionName, type Grant, send, supervise } from './grants.ts';
import type { FunctionDefinition, RuleDefinition, SesReceiving, TopologyPart } from './part.ts';
import { type BucketDefinition, type BucketName, baseBuckets, type QueueName } from './resources.ts';

/** Everything that a deployment consists of. The construct and the local cloud are both built from it. */
export interface Topology {
  functionNames: FunctionName[];
  /** In the order in which work flows. */
  queueNames: QueueName[];
  rules: Record<string, RuleDefinition>;
  buckets: Record<BucketName, BucketDefinition>;
  received: SesReceiving | undefined;
  functionNamed(name: FunctionName): FunctionDefinition;
  consumerOf(queue: QueueName): FunctionDefinition | undefined;
  /** A function's own grants, what other features need of it, and what its place among the queues needs. */
  grantsOf(name: FunctionName): Grant[];
  visibilitySeconds(queue: QueueName): number;
}

/** Lambda allows a function this long to load. */
const COLD_START_SECONDS = 10;

function bucketsWith(received: SesReceiving | undefined): Topology['buckets'] {
  const { data } = baseBuckets;
  const expiring = received ? [{ prefix: received.prefix, days: EXPIRING_AFTER_DAYS }] : [];
  return { ...baseBuckets, data: { ...data, expire: [...data.expire, ...expiring] } };
}

export function combineParts(parts: TopologyPart[]): Topology {
  const functions = new Map(parts.flatMap((part) => Object.entries(part.functions ?? {})));
  const received = parts.find((part) => part.received)?.received;
  const queueNames = [...functions.values()]
    .flatMap(({ trigger }) => (trigger.type === 'queue' ? [trigger] : []))
    .sort((left, right) => left.order - right.order)
    .map(({ queue }) => queue);

  function functionNamed(name: FunctionName): FunctionDefinition {
    const definition = functions.get(name);
    if (!definition) throw new Error(`The topology has no function named ${name}.`);
    return definition;
  }

  function consumerOf(queue: QueueName): FunctionDefinition | undefined {
    return [...functions.values()].find(({ trigger }) => trigger.type === 'queue' && trigger.queue === queue);
  }

  function grantsOf(name: FunctionName): Grant[] {
    const { grants, trigger } = functionNamed(name);
    return [
      ...grants,
      ...parts.flatMap(({ needs }) => needs?.[name] ?? []),
      ...(trigger.type === 'queue' ? [consume(trigger.queue)] : []),
      ...(trigger.type === 'minute' ? queueNames.map(send) : []),
      ...(trigger.type === 'http' ? queueNames.flatMap(supervise) : []),
    ];
  }

  return {
    functionNames: [...functions.keys()],
    queueNames,
    rules: Object.assign({}, ...parts.map((part) => part.rules)),
    buckets: bucketsWith(received),
    received,
    functionNamed,
    consumerOf,
    grantsOf,
    // Lambda accepts no less than the consumer's timeout. A worker sets a shorter one as it begins, and renews it.
    visibilitySeconds: (queue) => (consumerOf(queue)?.timeoutSeconds ?? 0) + COLD_START_SECONDS,
  };
}
