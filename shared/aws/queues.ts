import { GetQueueAttributesCommand, SendMessageBatchCommand } from '@aws-sdk/client-sqs';
import { batches } from '../util/collections.ts';
import { AGAIN, mapConcurrently, retrying } from '../util/concurrency.ts';
import { gathering } from '../util/gathering.ts';
import type { Clients } from './clients.ts';
import type { Environment } from './environment.ts';
import type { QueueName } from './topology/resources.ts';

export interface Message {
  body: unknown;
  delaySeconds?: number;
}

export const MAX_DELAY_SECONDS = 900;
const BATCH_LIMITS = { count: 10, bytes: 1000 * 1000 };

export class Queues {
  readonly #clients: Clients;
  readonly #environment: Environment;
  readonly #gathered = new Map<QueueName, (messages: Message[]) => Promise<void>>();
  readonly #deadLetterUrls = new Map<QueueName, string>();

  constructor(clients: Clients, environment: Environment) {
    this.#clients = clients;
    this.#environment = environment;
  }

  send(name: QueueName, messages: Message[]): Promise<void> {
    const send = this.#gathered.get(name) ?? gathering((all: Message[]) => this.#sendAll(name, all));
    this.#gathered.set(name, send);
    return send(messages);
  }

  async deadLetterUrl(name: QueueName): Promise<string> {
    const known = this.#deadLetterUrls.get(name);
    if (known) return known;
    const QueueUrl = this.#environment.nameOf({ type: 'queue', name });
    const command = new GetQueueAttributesCommand({ QueueUrl, AttributeNames: ['RedrivePolicy'] });
    const policy = (await this.#clients.sqs().send(command)).Attributes?.RedrivePolicy;
    if (!policy) throw new Error(`The ${name} queue has no dead-letter queue.`);
    // Both are in one account and region, so their URLs differ only in the name.
    const url = new URL(JSON.parse(policy).deadLetterTargetArn.split(':').at(-1), QueueUrl).href;
    this.#deadLetterUrls.set(name, url);
    return url;
  }

  async #sendAll(name: QueueName, messages: Message[]): Promise<void> {
    const QueueUrl = this.#environment.nameOf({ type: 'queue', name });
    const entries = messages.map(({ body, delaySeconds = 0 }, index) => ({
      Id: String(index),
      MessageBody: toSqsJson(body),
      DelaySeconds: Math.min(MAX_DELAY_SECONDS, Math.max(0, Math.ceil(delaySeconds))),
    }));
    const sized = batches(entries, BATCH_LIMITS, (entry) => Buffer.byteLength(entry.MessageBody));
    await mapConcurrently(sized, 4, (batch) => {
      let Entries = batch;
      return retrying(`the ${name} queue`, async () => {
        const { Failed = [] } = await this.#clients
          .sqs()
          .send(new SendMessageBatchCommand({ QueueUrl, Entries }));
        const refusal = Failed.find(({ SenderFault }) => SenderFault);
        if (refusal) throw new Error(`The ${name} queue refused a message: ${refusal.Code}.`);
        Entries = Entries.filter((entry) => Failed.some(({ Id }) => Id === entry.Id));
        return Entries.length > 0 ? AGAIN : undefined;
      });
    });
  }
}

/** JSON escapes control characters itself. These two are the only others that SQS refuses. */
export function toSqsJson(value: unknown): string {
  return JSON.stringify(value).replaceAll('\ufffe', '\\ufffe').replaceAll('\uffff', '\\uffff');
}
