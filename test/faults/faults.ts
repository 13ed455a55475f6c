import { setTimeout as sleep } from 'node:timers/promises';
import { OWNER } from '../../local/cloud/credentials.ts';
import { inProcess } from '../../local/cloud/lambda.ts';
import { AwsError } from '../../local/cloud/protocol.ts';

/** How often each fault strikes a call or a delivery. */
const RATE = 0.015;
const BATCH_RATE = 0.1;

/** Takes some entries out of a batch call, and answers how to report them as failed inside a 200. */
function failPart({ operation, input }, random) {
  const split = (entries) => {
    const all = entries.splice(0);
    const failed = all.filter(() => random.chance(0.5));
    entries.push(...all.filter((entry) => !failed.includes(entry)));
    return { all, failed, empty: entries.length === 0 };
  };
  if (operation === 'PutEvents') {
    const { all, failed, empty } = split(input.Entries);
    const Entries = all.map((entry) =>
      failed.includes(entry) ? { ErrorCode: 'InternalFailure' } : { EventId: 'id' },
    );
    return { empty, mend: () => ({ Entries, FailedEntryCount: failed.length }) };
  }
  if (operation === 'SendMessageBatch') {
    const { failed, empty } = split(input.Entries);
    return {
      empty,
      mend: (body) => ({
        Successful: [],
        ...body,
        Failed: failed.map(({ Id }) => ({ Id, Code: 'InternalError', SenderFault: false })),
      }),
    };
  }
  const [table, request] = Object.entries(input.RequestItems ?? {})[0] ?? [];
  if (!table) return undefined;
  const { failed, empty } = split(request.Keys ?? request);
  const rest = request.Keys
    ? { UnprocessedKeys: { [table]: { ...request, Keys: failed } } }
    : { UnprocessedItems: { [table]: failed } };
  return { empty, mend: (body) => (failed.length > 0 ? { ...body, ...rest } : body) };
}

/** Throttles and delays calls, fails parts of batches, and lets calls succeed and loses their answers. */
export function faultyCalls(random, note) {
  return async (call, proceed) => {
    if (call.principal === OWNER) return proceed();
    const strikes = (fault, rate = RATE) => random.chance(rate) && note(fault);
    if (strikes('throttled'))
      throw call.service === 's3'
        ? new AwsError(503, 'SlowDown', 'Slow down.')
        : new AwsError(400, 'ThrottlingException', 'Slow down.');
    if (strikes('slow call')) await sleep(random.below(200));

    const partial =
      /^(PutEvents|SendMessageBatch|Batch)/.test(call.operation) &&
      strikes('partial batch', BATCH_RATE) &&
      failPart(call, random);
    const reply = partial?.empty ? { status: 200, body: '{}' } : await proceed();
    if (strikes('lost answer')) {
      reply.body?.destroy?.();
      throw new AwsError(500, 'InternalServerError', 'The answer is lost.');
    }
    return partial ? { ...reply, body: JSON.stringify(partial.mend(JSON.parse(reply.body))) } : reply;
  };
}

/** Repeats, delays and reorders what queues and the stream deliver. */
export function faultyDeliveries(random, note, sendAgain) {
  return async (name, variables, line) => {
    const invoke = await inProcess(name, variables, line);
    let earlier = [];
    return (event, context) => {
      const strikes = (fault) => random.chance(2 * RATE) && note(fault);
      if (event.Records?.[0]?.eventSource === 'aws:dynamodb') {
        const repeated = strikes('repeated stream batch') ? earlier : [];
        earlier = event.Records;
        return invoke({ Records: [...event.Records, ...repeated] }, context);
      }
      if (!event.Records) return invoke(event, context);
      const delivered = event.Records.filter(({ eventSourceARN, body }) => {
        const [repeats, delays] = [strikes('repeated message'), strikes('delayed message')];
        if (repeats || delays) sendAgain(eventSourceARN.split(':').at(-1), body, random.below(3));
        return !delays;
      });
      return invoke({ Records: random.shuffle(delivered) }, context);
    };
  };
}
