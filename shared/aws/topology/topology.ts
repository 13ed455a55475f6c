import { core } from '../../core/topology.ts';
import { automations } from '../../features/automations/topology.ts';
import { extensions } from '../../features/extensions/topology.ts';
import { extraction } from '../../features/extraction/topology.ts';
import { files } from '../../features/ingest/topology.ts';
import { search } from '../../features/search/topology.ts';
import { consume, type FunctionName, type Grant, send, supervise } from './grants.ts';
import type { FunctionDefinition, RuleDefinition } from './part.ts';
import { QUEUE_ORDER, type QueueName } from './resources.ts';

const features = [core, files, search, automations, extraction, extensions];

export const functions: Record<FunctionName, FunctionDefinition> = Object.assign(
  {},
  ...features.map((feature) => feature.functions),
);
export const functionNames = Object.keys(functions) as FunctionName[];
export const rules: Record<string, RuleDefinition> = Object.assign(
  {},
  ...features.map((feature) => feature.rules),
);

export function consumerOf(queue: QueueName): FunctionDefinition | undefined {
  return Object.values(functions).find(({ trigger }) => trigger.type === 'queue' && trigger.queue === queue);
}

export const queueNames = QUEUE_ORDER.filter(consumerOf);

/** A function's own grants, what other features need of it, and what its place among the queues needs. */
export function grantsOf(name: FunctionName): Grant[] {
  const { grants, trigger } = functions[name];
  return [
    ...grants,
    ...features.flatMap(({ needs }) => needs?.[name] ?? []),
    ...(trigger.type === 'queue' ? [consume(trigger.queue)] : []),
    ...(trigger.type === 'minute' ? queueNames.map(send) : []),
    ...(trigger.type === 'http' ? queueNames.flatMap(supervise) : []),
  ];
}

/** Six times the consumer's timeout, as Lambda advises. */
export function visibilitySeconds(queue: QueueName): number {
  return 6 * (consumerOf(queue)?.timeoutSeconds ?? 0);
}
