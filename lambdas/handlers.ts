import middy from '@middy/core';
import type { Context, SQSBatchResponse, SQSEvent, SQSRecord } from 'aws-lambda';
import { answerInvoke } from '../shared/aws/invoke.ts';
import type { QueueName } from '../shared/aws/topology/resources.ts';
import type { Services } from '../shared/core/services.ts';
import { reportError, startExtensions } from '../shared/features/extensions/lifecycle.ts';
import { isRefusal } from '../shared/features/objects/refusals.ts';
import { HeldMessages } from './held-messages.ts';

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
  const attempt = async (held: HeldMessages, record: SQSRecord): Promise<SQSRecord[]> => {
    try {
      await handle(services, JSON.parse(record.body));
      return [];
    } catch (error) {
      await reportError(services, 'A message failed.', { error, messageId: record.messageId });
      await held.handBack([record], { refused: isRefusal(error) });
      return [record];
    }
  };
  const attemptAll = async (held: HeldMessages, records: SQSRecord[]): Promise<SQSRecord[]> => {
    try {
      // With a cached configuration, a new automation or default would miss its first events.
      await services.config.latest();
      await startExtensions(services);
    } catch (error) {
      await reportError(services, 'A batch could not begin.', { error });
      await held.handBack(records);
      return records;
    }
    return (await Promise.all(records.map((record) => attempt(held, record)))).flat();
  };
  const handleBatch = async ({ Records }: SQSEvent): Promise<SQSBatchResponse> => {
    const held = new HeldMessages(services, queue, Records);
    const failed = await attemptAll(held, Records).finally(() => held.stop());
    return { batchItemFailures: failed.map(({ messageId }) => ({ itemIdentifier: messageId })) };
  };
  return middy(handleBatch, MIDDY_OPTIONS);
}
