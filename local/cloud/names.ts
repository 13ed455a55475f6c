import type { Resource } from '../../shared/aws/topology/grants.ts';

export const ACCOUNT = '000000000000';
export const REGION = 'us-east-1';

/** The local name of a resource. For a queue it is the last part of its URL. */
export function localName({ type, name }: Resource): string {
  return `fieldstone-${name}${type === 'deadLetters' ? '-dead-letters' : ''}`;
}

/** What a function's variable holds for a resource: its name, or a queue's URL. */
export function nameIn(endpoint: string, resource: Resource): string {
  if (resource.type === 'sender') return 'fieldstone@example.com';
  if (resource.type === 'secrets') return `/fieldstone/${localName({ type: 'table', name: 'state' })}`;
  const isQueue = resource.type === 'queue' || resource.type === 'deadLetters';
  return isQueue ? `${endpoint}/${ACCOUNT}/${localName(resource)}` : localName(resource);
}

export const arns = {
  table: (name: string): string => `arn:aws:dynamodb:${REGION}:${ACCOUNT}:table/${name}`,
  bucket: (name: string): string => `arn:aws:s3:::${name}`,
  queue: (name: string): string => `arn:aws:sqs:${REGION}:${ACCOUNT}:${name}`,
  function: (name: string): string => `arn:aws:lambda:${REGION}:${ACCOUNT}:function:${name}`,
  bus: (name: string): string => `arn:aws:events:${REGION}:${ACCOUNT}:event-bus/${name}`,
};
