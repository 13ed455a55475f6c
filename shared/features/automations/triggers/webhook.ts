import { createHmac, timingSafeEqual } from 'node:crypto';
import { singleItem } from '../../../aws/keys.ts';
import type { TriggerOf } from '../../../contract/triggers.ts';
import type { Services } from '../../../core/services.ts';
import type { Config } from '../../../model/config/config.ts';
import { memoize, Turns } from '../../../util/concurrency.ts';
import { messageOf, notFound, Problem } from '../../../util/errors.ts';
import { derivedId, randomId, sha256 } from '../../../util/ids.ts';
import { MINUTE } from '../../../util/time.ts';
import { enabledAutomations, type StoredAutomation } from '../definitions.ts';
import { signerFor } from '../outbound/signatures.ts';
import { withBackstop } from '../runs/control.ts';
import { answerOf, isOver, newRun, occasion, type StoredRun, type WebhookRequest } from '../runs/run.ts';
import { awaitRuns, startRuns } from '../runs/store.ts';
import { RevealedSecrets } from '../secrets.ts';

const DEFAULT_RATE_LIMIT = 600;

/** API Gateway gives up after 30 seconds. */
const WAIT_SECONDS = 25;

export interface WebhookCall extends Omit<WebhookRequest, 'body'> {
  token: string;
  bytes: Buffer;
  /** Called only once the caller has been let in. */
  readBody(): unknown;
}

const turnsOf = memoize((_services: Services) => new Turns());

/** Compares hashes, so that the time that it takes says nothing about the secret one. */
function isSame(given: string, expected: string): boolean {
  return timingSafeEqual(Buffer.from(sha256(given)), Buffer.from(sha256(expected)));
}

async function requireSignature(
  services: Services,
  config: Config,
  { secret: key, header }: NonNullable<TriggerOf<'webhook'>['signature']>,
  { headers, bytes }: WebhookCall,
): Promise<void> {
  const secret = await new RevealedSecrets(services, config).read(key);
  if (header === undefined) {
    try {
      signerFor(secret).verify(bytes, headers as Record<string, string>, { jsonParse: false });
      return;
    } catch (error) {
      throw new Problem(
        401,
        'invalid_signature',
        `The Standard Webhooks signature fails: ${messageOf(error)}.`,
      );
    }
  }
  const given = headers[header.toLowerCase()]?.replace(/^sha256=/, '') ?? '';
  const digest = createHmac('sha256', secret).update(bytes).digest();
  if (!isSame(given.toLowerCase(), digest.toString('hex')) && !isSame(given, digest.toString('base64')))
    throw new Problem(401, 'invalid_signature', `The header ${header} must hold the body's HMAC-SHA256.`);
}

/** Counts calls in a window that opens with the first, in the table, so that the limit holds across instances. */
async function requireBelowLimit(services: Services, { id }: StoredAutomation, limit: number): Promise<void> {
  const key = singleItem<{ ends: number; calls: number }>('webhook-calls', id);
  const count = (): Promise<unknown> =>
    services.state.update(
      key,
      (window) => {
        if (!window || window.ends <= Date.now()) return { ends: Date.now() + MINUTE, calls: 1 };
        if (window.calls >= limit)
          throw new Problem(429, 'rate_limited', `This webhook takes ${limit} calls a minute.`);
        return { ...window, calls: window.calls + 1 };
      },
      { expiresAt: Date.now() + 2 * MINUTE },
    );
  await turnsOf(services).take(id, count);
}

export async function callWebhook(
  services: Services,
  call: WebhookCall,
): Promise<{ status: number; body: unknown }> {
  const config = await services.config.latest();
  const stored = enabledAutomations(config).find(
    ({ webhookToken }) => webhookToken && isSame(call.token, webhookToken),
  );
  if (stored?.definition.trigger.type !== 'webhook') throw notFound('such webhook');
  const {
    methods = ['GET', 'POST'],
    respond,
    signature,
    rateLimit = DEFAULT_RATE_LIMIT,
  } = stored.definition.trigger;
  const { method, query, headers } = call;
  if (!methods.some((allowed) => allowed === method))
    throw new Problem(405, 'method_not_allowed', `This webhook takes ${methods.join(', ')}, not ${method}.`);
  if (signature) await requireSignature(services, config, signature, call);
  await requireBelowLimit(services, stored, rateLimit);

  // A sender that repeats a message under its id gets the first run's answer.
  const messageId = headers['webhook-id'] ?? headers['idempotency-key'] ?? randomId();
  const request = { method, query, headers, body: call.readBody() };
  const first = newRun(config, stored.definition, occasion(derivedId(stored.id, messageId), 'webhook'), {
    request,
  });
  const started = await withBackstop(services, [first.id], () => startRuns(services, [first]));
  const [run] = (await awaitRuns(services, started, respond === 'accepted' ? 0 : WAIT_SECONDS)) as [
    StoredRun,
  ];

  if (respond === 'accepted' || !isOver(run)) return { status: 202, body: { run: run.id } };
  if (run.status !== 'succeeded') throw new Problem(422, 'run_failed', run.reason ?? 'The run failed.');
  return { status: 200, body: answerOf(run, respond) };
}
