import { Duration } from 'aws-cdk-lib';
import { EventBus, Rule } from 'aws-cdk-lib/aws-events';
import { SqsQueue } from 'aws-cdk-lib/aws-events-targets';
import { Queue, QueueEncryption } from 'aws-cdk-lib/aws-sqs';
import { Construct } from 'constructs';
import { queueNames, rules, visibilitySeconds } from '../shared/app.ts';
import { EVENT_SOURCE, MAX_RECEIVES, type QueueName } from '../shared/aws/topology/resources.ts';
import { chunks, distinctBy } from '../shared/util/collections.ts';
import { constructId } from './naming.ts';

const QUEUE_DEFAULTS = {
  encryption: QueueEncryption.SQS_MANAGED,
  enforceSSL: true,
  retentionPeriod: Duration.days(14),
};

/** No longer than runs are kept, so that replaying the archive starts no run twice. */
const ARCHIVE_DAYS = 30;

/** A pattern has at most 2,048 characters, and a bucket's name 63. */
const BUCKETS_PER_RULE = 25;

interface QueuePair {
  queue: Queue;
  deadLetters: Queue;
}

/** The bus, the queues with their dead letters, and the rules that lead from the one to the other. */
export class Messaging extends Construct {
  readonly bus: EventBus;
  readonly #queues = new Map<QueueName, QueuePair>();

  constructor(scope: Construct, id: string, props: { shareBuckets: string[] }) {
    super(scope, id);
    this.bus = new EventBus(this, 'Bus');
    this.bus.archive('Archive', {
      eventPattern: { source: [EVENT_SOURCE] },
      retention: Duration.days(ARCHIVE_DAYS),
    });

    for (const name of queueNames) {
      const deadLetters = new Queue(this, constructId(name, 'DeadLetters'), QUEUE_DEFAULTS);
      const queue = new Queue(this, constructId(name, 'Queue'), {
        ...QUEUE_DEFAULTS,
        visibilityTimeout: Duration.seconds(visibilitySeconds(name)),
        deadLetterQueue: { queue: deadLetters, maxReceiveCount: MAX_RECEIVES },
      });
      this.#queues.set(name, { queue, deadLetters });
    }

    for (const [name, { bus, queue, pattern }] of Object.entries(rules)) {
      const patterns = chunks(props.shareBuckets, BUCKETS_PER_RULE).map((shareBuckets) =>
        pattern({ shareBuckets }),
      );
      for (const [index, eventPattern] of distinctBy(patterns, (each) => JSON.stringify(each)).entries()) {
        new Rule(this, constructId(name, index === 0 ? 'Rule' : `Rule${index + 1}`), {
          eventBus: bus === 'default' ? undefined : this.bus,
          eventPattern,
          // What EventBridge cannot deliver lands with what the function cannot handle, and is redriven alike.
          targets: [new SqsQueue(this.queue(queue), { deadLetterQueue: this.deadLettersOf(queue) })],
        });
      }
    }
  }

  queue(name: QueueName): Queue {
    return this.#pair(name).queue;
  }

  deadLettersOf(name: QueueName): Queue {
    return this.#pair(name).deadLetters;
  }

  #pair(name: QueueName): QueuePair {
    const pair = this.#queues.get(name);
    if (!pair) throw new Error(`The topology has no queue named ${name}.`);
    return pair;
  }
}
