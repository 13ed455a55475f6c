import { ChangeMessageVisibilityBatchCommand } from '@aws-sdk/client-sqs';
import type { SQSRecord } from 'aws-lambda';
import type { AwsServices } from '../shared/aws/services.ts';
import { HOLD_SECONDS, type QueueName, retryDelaySeconds } from '../shared/aws/topology/resources.ts';
import { chunks } from '../shared/util/collections.ts';
import { Turns } from '../shared/util/concurrency.ts';
import { SECOND } from '../shared/util/time.ts';

const BATCH_ENTRIES = 10;

/** A new permission takes some seconds to hold everywhere. */
const PATIENT_TRIES = 3;

/**
 * The messages that an invocation works on. A queue's own visibility timeout must outlast its function, which is
 * minutes. So the worker shortens it and keeps renewing it, and the messages of one that dies soon come back.
 */
export class HeldMessages {
  readonly #services: AwsServices;
  readonly #queue: QueueName;
  readonly #held: Set<SQSRecord>;
  /** A renewal must not overtake the hand-back of the same message. */
  readonly #turns = new Turns();
  readonly #heartbeat: NodeJS.Timeout;

  constructor(services: AwsServices, queue: QueueName, records: SQSRecord[]) {
    this.#services = services;
    this.#queue = queue;
    this.#held = new Set(records);
    const renew = (): Promise<void> => this.#hide([...this.#held], () => HOLD_SECONDS);
    this.#heartbeat = setInterval(renew, (HOLD_SECONDS / 3) * SECOND).unref();
    void renew();
  }

  /**
   * Has failed messages delivered again, after a pause that grows with each try. One that is `refused` for good
   * uses up its tries at once, and so is soon among the dead letters, where an alarm tells of it.
   */
  handBack(records: SQSRecord[], { refused = false } = {}): Promise<void> {
    for (const record of records) this.#held.delete(record);
    return this.#hide(records, ({ attributes }) => {
      const receives = Number(attributes.ApproximateReceiveCount);
      return refused && receives > PATIENT_TRIES ? 0 : retryDelaySeconds(receives);
    });
  }

  /** Resolves when no call is left that Lambda would freeze. */
  stop(): Promise<void> {
    clearInterval(this.#heartbeat);
    return this.#turns.take('', async () => undefined);
  }

  /** It never throws: a message whose timeout stays as it was is only late, or repeated. */
  #hide(records: SQSRecord[], secondsFor: (record: SQSRecord) => number): Promise<void> {
    const { clients, environment, log } = this.#services;
    const QueueUrl = environment.nameOf({ type: 'queue', name: this.#queue });
    const entries = records.map((record, index) => ({
      Id: String(index),
      ReceiptHandle: record.receiptHandle,
      VisibilityTimeout: secondsFor(record),
    }));
    return this.#turns.take('', async () => {
      for (const Entries of chunks(entries, BATCH_ENTRIES)) {
        await clients
          .sqs()
          .send(new ChangeMessageVisibilityBatchCommand({ QueueUrl, Entries }))
          .catch((error) => log.warn('Messages keep their visibility timeout.', { error }));
      }
    });
  }
}
