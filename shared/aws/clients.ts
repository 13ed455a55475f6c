import { DynamoDBClient, type DynamoDBClientConfig } from '@aws-sdk/client-dynamodb';
import { EventBridgeClient } from '@aws-sdk/client-eventbridge';
import type { InvokeCommand, LambdaClient } from '@aws-sdk/client-lambda';
import { S3Client } from '@aws-sdk/client-s3';
import { SQSClient } from '@aws-sdk/client-sqs';
import { lazy } from '../util/concurrency.ts';
import type { Environment } from './environment.ts';

/** Each client is made on first use, so that a cold start pays only for what it needs. */
export interface Clients {
  dynamoDb(): DynamoDBClient;
  s3(): S3Client;
  sqs(): SQSClient;
  eventBridge(): EventBridgeClient;
  lambda(): Promise<{ client: LambdaClient; InvokeCommand: typeof InvokeCommand }>;
}

export type JsonService = 'dynamodb' | 'sqs' | 'events' | 'lambda';

/** Replaces how the SDK signs and sends a service's requests. On Lambda there is none. */
export type Transport = (service: JsonService) => Pick<DynamoDBClientConfig, 'signer' | 'requestHandler'>;

/** The SDK sets no time limit of its own, so a dead connection would last until the function's. */
const TIMEOUTS = { connectionTimeout: 3000, socketTimeout: 20_000 };

export const S3_SETTINGS = {
  requestHandler: TIMEOUTS,
  // Some of S3's middleware keeps what it learned from the first command that it saw.
  cacheMiddleware: false,
  // By default the checksum of an empty body is signed into presigned URLs, and many other stores refuse checksums.
  requestChecksumCalculation: 'WHEN_REQUIRED',
  responseChecksumValidation: 'WHEN_REQUIRED',
} as const;

export interface ClientSettings {
  region: string;
  endpoint: string | undefined;
  credentials: { accessKeyId: string; secretAccessKey: string; sessionToken: string | undefined };
  maxAttempts: number;
  requestHandler: typeof TIMEOUTS;
}

/** Lambda puts the role's credentials into the environment, so no other source is ever consulted. */
export function clientSettings(environment: Environment): ClientSettings {
  return {
    region: environment.require('AWS_REGION'),
    endpoint: environment.optional('AWS_ENDPOINT_URL'),
    credentials: {
      accessKeyId: environment.require('AWS_ACCESS_KEY_ID'),
      secretAccessKey: environment.require('AWS_SECRET_ACCESS_KEY'),
      sessionToken: environment.optional('AWS_SESSION_TOKEN'),
    },
    maxAttempts: 5,
    requestHandler: TIMEOUTS,
  };
}

export function createClients(environment: Environment, transport?: Transport): Clients {
  // Resolving the middleware anew for each call is a large part of what a small call costs.
  const settings = { ...clientSettings(environment), cacheMiddleware: true };
  return {
    dynamoDb: lazy(() => new DynamoDBClient({ ...settings, ...transport?.('dynamodb') })),
    sqs: lazy(() => new SQSClient({ ...settings, ...transport?.('sqs') })),
    eventBridge: lazy(() => new EventBridgeClient({ ...settings, ...transport?.('events') })),
    lambda: lazy(async () => {
      const { InvokeCommand, LambdaClient } = await import('./lambda-sdk.ts');
      // A function is silent until it answers, so each call sets its own limit. `Functions` also does the retries.
      const patient = { maxAttempts: 1, requestHandler: { connectionTimeout: TIMEOUTS.connectionTimeout } };
      return {
        InvokeCommand,
        client: new LambdaClient({ ...settings, ...patient, ...transport?.('lambda') }),
      };
    }),
    s3: lazy(() => new S3Client({ ...settings, ...S3_SETTINGS })),
  };
}

interface AwsError {
  name?: string;
  $metadata?: { httpStatusCode?: number; attempts?: number };
}

export function statusOf(error: unknown): number | undefined {
  return (error as AwsError | undefined)?.$metadata?.httpStatusCode;
}

const THROTTLES =
  /Throttl|^(TooManyRequestsException|ProvisionedThroughputExceededException|RequestLimitExceeded|SlowDown)$/;

/** AWS has no room for the call just now. Nothing is wrong with the call itself. */
export function isThrottled(error: unknown): boolean {
  return THROTTLES.test((error as AwsError | undefined)?.name ?? '');
}

export function isConditionFailure(error: unknown): boolean {
  return (error as AwsError | undefined)?.name === 'ConditionalCheckFailedException';
}

/** The SDK sent the call more than once, so an earlier attempt may have taken effect unseen. */
export function wasRepeated(error: unknown): boolean {
  return ((error as AwsError | undefined)?.$metadata?.attempts ?? 1) > 1;
}
