import type { BucketName, QueueName, TableName } from './resources.ts';

/** The name of a function in the topology, and of its handler's file in `lambdas/`. */
export type FunctionName = string;

export type Resource =
  | { type: 'table'; name: TableName }
  | { type: 'bucket'; name: BucketName }
  | { type: 'queue'; name: QueueName }
  | { type: 'deadLetters'; name: QueueName }
  | { type: 'function'; name: FunctionName }
  | { type: 'bus'; name: 'events' }
  | { type: 'sender'; name: 'mail' }
  | { type: 'secrets'; name: 'store' };

/** Lets a function use a resource, and puts the resource's name into its environment. */
export interface Grant {
  resource: Resource;
  actions: string[];
  /** For actions on objects: the keys that they may touch. */
  prefix?: string;
}

/** A function's variables hold 4 KB in all. A queue knows where its dead letters go, so they need none. */
export function hasVariable({ type }: Resource): boolean {
  return type !== 'deadLetters';
}

export function variableFor({ type, name }: Resource): string {
  return `FIELDSTONE_${name}_${type}`.replace(/([a-z])([A-Z])/g, '$1_$2').toUpperCase();
}

const tableActions = {
  read: ['GetItem', 'BatchGetItem'],
  query: ['Query'],
  scan: ['Scan'],
  put: ['PutItem'],
  write: ['PutItem', 'DeleteItem', 'BatchWriteItem'],
};

export function table(name: TableName, ...uses: (keyof typeof tableActions)[]): Grant {
  const actions = uses.flatMap((use) => tableActions[use]).map((action) => `dynamodb:${action}`);
  return { resource: { type: 'table', name }, actions };
}

const objectActions = {
  read: ['GetObject'],
  write: ['PutObject'],
  multipart: ['AbortMultipartUpload', 'ListMultipartUploadParts'],
  tag: ['GetObjectTagging', 'PutObjectTagging'],
  delete: ['DeleteObject'],
};

export function objects(name: BucketName, prefix: string, ...uses: (keyof typeof objectActions)[]): Grant {
  const actions = uses.flatMap((use) => objectActions[use]).map((action) => `s3:${action}`);
  return { resource: { type: 'bucket', name }, actions, prefix };
}

/** Besides listing, this makes S3 answer 404 for a missing key. Without it the answer is 403. */
export function listing(name: BucketName): Grant {
  return { resource: { type: 'bucket', name }, actions: ['s3:ListBucket'] };
}

export function send(name: QueueName): Grant {
  return { resource: { type: 'queue', name }, actions: ['sqs:SendMessage'] };
}

const RECEIVING = ['sqs:ReceiveMessage', 'sqs:DeleteMessage', 'sqs:GetQueueAttributes'];

export function consume(name: QueueName): Grant {
  return { resource: { type: 'queue', name }, actions: [...RECEIVING, 'sqs:ChangeMessageVisibility'] };
}

/** Counting a queue's messages, and moving its dead letters back. */
export function supervise(name: QueueName): Grant[] {
  return [
    { resource: { type: 'queue', name }, actions: ['sqs:SendMessage', 'sqs:GetQueueAttributes'] },
    { resource: { type: 'deadLetters', name }, actions: RECEIVING },
  ];
}

export function invoke(name: FunctionName): Grant {
  return { resource: { type: 'function', name }, actions: ['lambda:InvokeFunction'] };
}

export const publish: Grant = { resource: { type: 'bus', name: 'events' }, actions: ['events:PutEvents'] };

/** The name of the sender is the address that mail comes from, or this if the deployment has none. */
export const NO_SENDER = 'none';

export const sendMail: Grant = { resource: { type: 'sender', name: 'mail' }, actions: ['ses:SendEmail'] };

const secretActions = { read: ['ssm:GetParameter'], write: ['ssm:PutParameter', 'ssm:DeleteParameter'] };

export function secrets(...uses: (keyof typeof secretActions)[]): Grant {
  return {
    resource: { type: 'secrets', name: 'store' },
    actions: uses.flatMap((use) => secretActions[use]),
    prefix: '',
  };
}
