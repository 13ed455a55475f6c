import { hash } from 'node:crypto';
import { MAX_DELAY_SECONDS } from '../../shared/aws/queues.ts';
import { MAX_RECEIVES } from '../../shared/aws/topology/resources.ts';
import { own } from '../../shared/util/collections.ts';
import { arns } from './names.ts';
import { AwsError, type AwsService, jsonCall, jsonError, jsonReply, notImplemented } from './protocol.ts';
import { deadLettersOf, isQueue, type MessageStore } from './queues.ts';

interface Outgoing {
  Id?: string;
  MessageBody: string;
  DelaySeconds?: number;
}

interface Received {
  VisibilityTimeout?: number;
  ReceiptHandle: string;
}

interface Input extends Outgoing, Received {
  Entries: (Outgoing & Received)[];
  MaxNumberOfMessages?: number;
}

const MAX_BYTES = 1024 * 1024;
const ALLOWED_TEXT = /^[\t\n\r\u0020-\ud7ff\ue000-\ufffd\u{10000}-\u{10ffff}]+$/u;

function refuse(code: string, message: string): never {
  throw new AwsError(400, code, message);
}

function requireBatch(entries: unknown[]): void {
  if (entries.length === 0) refuse('EmptyBatchRequest', 'A batch needs an entry.');
  if (entries.length > 10) refuse('TooManyEntriesInBatchRequest', 'A batch has at most 10 entries.');
}

function requireSendable(messages: Outgoing[]): void {
  requireBatch(messages);
  const bytes = messages.reduce((sum, { MessageBody }) => sum + Buffer.byteLength(MessageBody), 0);
  if (bytes > MAX_BYTES) refuse('BatchRequestTooLong', 'Messages take at most 1 MiB together.');
  for (const { MessageBody, DelaySeconds = 0 } of messages) {
    if (!ALLOWED_TEXT.test(MessageBody))
      refuse('InvalidMessageContents', 'The message holds characters that SQS refuses.');
    if (!Number.isInteger(DelaySeconds) || DelaySeconds < 0 || DelaySeconds > MAX_DELAY_SECONDS) {
      refuse('InvalidParameterValue', 'DelaySeconds is a whole number from 0 to 900.');
    }
  }
}

export function sqsService(store: MessageStore): AwsService {
  const send = (queue: string, messages: Outgoing[]): unknown[] => {
    requireSendable(messages);
    return messages.map(({ Id, MessageBody, DelaySeconds }) => ({
      Id,
      MessageId: store.send(queue, MessageBody, DelaySeconds),
      MD5OfMessageBody: hash('md5', MessageBody),
    }));
  };

  const operations: Record<string, (queue: string, input: Input) => unknown> = {
    SendMessage: (queue, input) => send(queue, [input])[0],
    SendMessageBatch: (queue, { Entries }) => ({ Successful: send(queue, Entries), Failed: [] }),
    ReceiveMessage: (queue, { MaxNumberOfMessages = 1, VisibilityTimeout = 30 }) => ({
      Messages: store.receive(queue, MaxNumberOfMessages, VisibilityTimeout).map(({ id, body, receipt }) => ({
        MessageId: id,
        Body: body,
        MD5OfBody: hash('md5', body),
        ReceiptHandle: receipt,
      })),
    }),
    DeleteMessage: (_queue, { ReceiptHandle }) => store.delete([ReceiptHandle]),
    ChangeMessageVisibilityBatch: (queue, { Entries }) => {
      requireBatch(Entries);
      for (const { ReceiptHandle, VisibilityTimeout = 0 } of Entries)
        store.changeVisibility(queue, ReceiptHandle, VisibilityTimeout);
      return { Successful: Entries.map(({ Id }) => ({ Id })), Failed: [] };
    },
    GetQueueAttributes: (queue) => {
      const { visible, inFlight, delayed } = store.count(queue);
      const deadLetters = deadLettersOf.get(queue);
      return {
        Attributes: {
          ApproximateNumberOfMessages: String(visible),
          ApproximateNumberOfMessagesNotVisible: String(inFlight),
          ApproximateNumberOfMessagesDelayed: String(delayed),
          RedrivePolicy:
            deadLetters &&
            JSON.stringify({ deadLetterTargetArn: arns.queue(deadLetters), maxReceiveCount: MAX_RECEIVES }),
        },
      };
    },
  };

  return {
    describeError: jsonError,
    prepare(request) {
      const { operation, input } = jsonCall(request);
      const perform = own(operations, operation);
      if (!perform) throw notImplemented(`SQS's ${operation}`);
      const queue = String(input.QueueUrl).split('/').at(-1) ?? '';
      if (!isQueue(queue))
        throw new AwsError(400, 'QueueDoesNotExist', 'The specified queue does not exist.');
      return {
        operation,
        input,
        permissions: [{ action: `sqs:${operation.replace(/Batch$/, '')}`, resource: arns.queue(queue) }],
        perform: () => jsonReply(perform(queue, input as unknown as Input) ?? {}),
      };
    },
  };
}
