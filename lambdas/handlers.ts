import { ChangeMessageVisibilityCommand } from '@aws-sdk/client-sqs';
import middy from '@middy/core';
import type { Context, SQSBatchResponse, SQSEvent, SQSRecord } from 'aws-lambda';
import { answerInvoke } from '../shared/aws/invoke.ts';
import { type QueueName, retryDelaySeconds } from '../shared/aws/topology/resources.ts';
import type { Services } from '../shared/core/services.ts';
import { reportError, startExtensions } from '../shared/features/extensions/lifecycle.ts';

/** Node 24 on Lambda refuses a handler that declares a third parameter. */
export type Handler = (event: never, context: Context) => Promise<unknown>;

/** What each file here exports. The bundle calls it once with Lambda's environment, and so does the local cloud. */
export type HandlerFactory = (services: Services) => Handler;

/** Lambda's own timeout is the only one: answering early would leave work running in a frozen process. */
export const MIDDY_OPTIONS = { timeoutEarlyInMillis: 0 };

/** A function that is invoked directly, by a schedule or by a stream. */
export function invokeHandler<Event>(
  services: Services,
  work: (event: Event, context: Context) => Promise<unknown>,
): Handler {
  const handle = (event: Event, context: Context): Promise<unknown> =>
    answerInvoke(() => work(event, context));
  return middy(handle, MIDDY_OPTIONS)
    .before(() => startExtensions(services))
    .onError(({ error, context }) =>
      reportError(services, 'The invocation failed.', { error, requestId: context.awsRequestId }),
    );
}

/** A queue's consumer. Each message succeeds or fails alone. */
export function queueHandler(
  services: Services,
  queue: QueueName,
  handle: (services: Services, message: unknown) => Promise<void>,
): Handler {
  const attempt = async (record: SQSRecord): Promise<SQSBatchResponse['batchItemFailures']> => {
    try {
      await handle(services, JSON.parse(record.body));
      return [];
    } catch (error) {
      await reportError(services, 'A message failed.', { error, messageId: record.messageId });
      await retrySoon(services, queue, record);
      return [{ itemIdentifier: record.messageId }];
    }
  };
  const handleBatch = async ({ Records }: SQSEvent): Promise<SQSBatchResponse> => ({
    batchItemFailures: (await Promise.all(Records.map(attempt))).flat(),
  });
  // With a cached configuration, a new automation or default would miss its first events.
  return middy(handleBatch, MIDDY_OPTIONS).before(async () => {
    await services.config.latest();
    await startExtensions(services);
  });
}

/** Left alone, a failed message would wait out the whole visibility timeout. */
async function retrySoon(services: Services, name: QueueName, record: SQSRecord): Promise<void> {
  const command = new ChangeMessageVisibilityCommand({
    QueueUrl: services.environment.nameOf({ type: 'queue', name }),
    ReceiptHandle: record.receiptHandle,
    VisibilityTimeout: retryDelaySeconds(Number(record.attributes.ApproximateReceiveCount)),
  });
  await services.clients
    .sqs()
    .send(command)
    .catch((error) => services.log.warn('The message waits for its visibility timeout.', { error }));
}
