import { webhooks } from '../../../contract/webhooks.ts';
import { parseJsonBody } from '../../../core/http/json-body.ts';
import { RawResponse } from '../../../core/http/raw-response.ts';
import { type RawRequest, route } from '../../../core/http/route.ts';
import type { Services } from '../../../core/services.ts';
import { Problem } from '../../../util/errors.ts';
import { presentAutomation } from '../definitions.ts';
import { callWebhook } from '../triggers/webhook.ts';
import { loadAutomations } from './automations.ts';

/** A name that is given several times has an array. */
function toRecord(parameters: URLSearchParams): Record<string, unknown> {
  const byName = Map.groupBy(parameters, ([name]) => name);
  byName.delete('__proto__');
  return Object.fromEntries(
    byName
      .entries()
      .map(([name, pairs]) => [name, pairs.length > 1 ? pairs.map(([, value]) => value) : pairs[0]?.[1]]),
  );
}

function readForm(text: string): Record<string, unknown> {
  const form = new URLSearchParams(text);
  // The parser puts U+FFFD where the escapes are not UTF-8, and the text would be lost.
  if ([...form].join().includes('\ufffd') && !/%ef%bf%bd|\ufffd/i.test(text))
    throw new Problem(400, 'malformed_body', 'The form is not percent-encoded UTF-8.');
  return toRecord(form);
}

function readBody({ headers, bytes }: RawRequest): unknown {
  if (bytes.length === 0) return null;
  const contentType = headers['content-type']?.toLowerCase() ?? '';
  if (/^application\/([\w.-]+\+)?json\b/.test(contentType)) return parseJsonBody(bytes);

  const charset = /charset="?([\w-]+)/.exec(contentType)?.[1] ?? 'utf-8';
  let text: string;
  try {
    text = new TextDecoder(charset, { fatal: true }).decode(bytes);
  } catch {
    throw new Problem(
      400,
      'malformed_body',
      `The body is not text in ${charset}. Name its charset in Content-Type.`,
    );
  }
  if (!contentType.startsWith('application/x-www-form-urlencoded')) return text;
  // `curl -d` calls any body a form.
  return text.trimStart().startsWith('{') ? parseJsonBody(bytes) : readForm(text);
}

async function answer({
  services,
  params,
  raw,
}: {
  services: Services;
  params: { token: string };
  raw: RawRequest;
}): Promise<RawResponse> {
  const { method, headers, bytes } = raw;
  const call = { token: params.token, method, query: toRecord(raw.query), headers, bytes };
  const { status, body } = await callWebhook(services, { ...call, readBody: () => readBody(raw) });
  return new RawResponse(status, { 'content-type': 'application/json' }, JSON.stringify(body));
}

export const webhookRoutes = [
  route(webhooks.get, answer),
  route(webhooks.post, answer),
  route(webhooks.rotate, async ({ services, viewer, params }) => {
    const stored = await (await loadAutomations()).rotateWebhook(services, viewer.user, params.key);
    return presentAutomation(services.environment.url, stored);
  }),
];
