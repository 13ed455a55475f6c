import { DeleteMessageCommand, ReceiveMessageCommand, SendMessageCommand } from '@aws-sdk/client-sqs';
import type { QueueName } from '../../aws/topology/resources.ts';
import { redriveParked } from '../../core/relay/parked.ts';
import type { Services } from '../../core/services.ts';
import { invalidField } from '../../util/errors.ts';
import { SECOND } from '../../util/time.ts';
import { countDeadLetters } from './status.ts';

const BUDGET_MS = 20 * SECOND;

async function redriveQueue(services: Services, name: QueueName, deadline: number): Promise<number> {
  const sqs = services.clients.sqs();
  const from = await services.queues.deadLetterUrl(name);
  const to = services.environment.nameOf({ type: 'queue', name });
  let redriven = 0;
  while (Date.now() < deadline) {
    // Without a wait, SQS asks only some of its servers and may answer nothing from a queue that is not empty.
    const { Messages = [] } = await sqs.send(
      new ReceiveMessageCommand({ QueueUrl: from, MaxNumberOfMessages: 10, WaitTimeSeconds: 1 }),
    );
    if (Messages.length === 0) break;
    await Promise.all(
      Messages.map(async ({ Body, ReceiptHandle }) => {
        await sqs.send(new SendMessageCommand({ QueueUrl: to, MessageBody: Body }));
        await sqs.send(new DeleteMessageCommand({ QueueUrl: from, ReceiptHandle }));
      }),
    );
    redriven += Messages.length;
  }
  return redriven;
}

/** Sends dead letters back to where they failed: those of one source, or of all. */
export async function redrive(services: Services, only: string | undefined): Promise<number> {
  const sources = await countDeadLetters(services);
  if (only !== undefined && !sources.some(({ source }) => source === only)) {
    throw invalidField(
      'source',
      'unknown_source',
      `Use one of: ${sources.map(({ source }) => source).join(', ')}.`,
    );
  }
  const deadline = Date.now() + BUDGET_MS;
  let redriven = 0;
  for (const { source, count } of sources) {
    if (only === undefined ? count === 0 : source !== only) continue;
    const queue = services.topology.queueNames.find((name) => name === source);
    redriven += await (queue ? redriveQueue(services, queue, deadline) : redriveParked(services, deadline));
  }
  return redriven;
}
