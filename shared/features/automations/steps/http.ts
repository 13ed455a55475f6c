import type { StepOf } from '../../../contract/steps.ts';
import { mapValues } from '../../../util/collections.ts';
import { quote } from '../../../util/text.ts';
import { failure, faultsFrom, PassingFailure } from '../faults.ts';
import { readUrl, requireAllowed } from '../outbound/guard.ts';
import { guardOf, lowerCaseNames, type OutboundResponse, sendRequest } from '../outbound/request.ts';
import { messageHeaders } from '../outbound/signatures.ts';
import type { StepContext } from '../runs/step-context.ts';
import type { StepType } from '../runs/step-type.ts';
import { secretFaults } from '../secrets.ts';
import {
  isTemplate,
  renderText,
  renderUrl,
  renderValue,
  type Scope,
  templateFaults,
} from '../text/templates.ts';

const MAX_KEPT_CHARACTERS = 200_000;

/** Kept from the first attempt, so that each attempt under one message id says the same. */
async function scopeFor(step: StepOf<'http'>, context: StepContext): Promise<Scope> {
  context.memo ??= await context.scope();
  const secrets = await context.secrets.namedIn(JSON.stringify([step.url, step.headers, step.body]));
  return { ...(context.memo as Scope), secrets };
}

function bodyOf({ method, body }: StepOf<'http'>, scope: Scope, { run }: StepContext): unknown {
  if (body !== undefined) return renderValue(body, scope);
  if (method === 'GET' || method === 'DELETE') return undefined;
  const { event, file, inputs, steps } = scope;
  return { type: run.trigger.type, timestamp: run.trigger.at, data: { event, file, inputs, steps } };
}

function contentOf({ body }: OutboundResponse): unknown {
  if (body.length > MAX_KEPT_CHARACTERS) return body.slice(0, MAX_KEPT_CHARACTERS).toWellFormed();
  try {
    return JSON.parse(body);
  } catch {
    return body;
  }
}

export const http: StepType<StepOf<'http'>> = {
  defaultRetry: { attempts: 10, delay: '1 second', backoff: 3 },

  validate: ({ url, headers, body, secret }, { config }) => [
    ...(isTemplate(url) ? templateFaults('url', url) : faultsFrom('url', () => readUrl(url))),
    ...templateFaults('headers', headers),
    ...templateFaults('body', body),
    ...secretFaults('secret', secret, config),
  ],

  async run(step, context) {
    const { secrets, stage, viewer } = context;
    const scope = await scopeFor(step, context);
    const guard = guardOf(viewer.config);
    const url = readUrl(renderUrl(step.url, scope));
    requireAllowed(url, guard.allowedHosts);

    const content = bodyOf(step, scope, context);
    const body = typeof content === 'string' ? content : JSON.stringify(content);
    const contentType = typeof content === 'string' ? 'text/plain; charset=utf-8' : 'application/json';
    const headers = {
      ...(body !== undefined && { 'content-type': contentType }),
      ...lowerCaseNames(mapValues(step.headers ?? {}, (value) => renderText(value, scope))),
      ...messageHeaders(`msg_${context.id}`, body ?? '', step.secret && (await secrets.read(step.secret))),
    };
    const request = { url, method: step.method ?? 'POST', headers, body };
    const response = await stage.perform(
      secrets.maskValue({ action: 'http', method: request.method, url: url.href, body: content }),
      () => sendRequest(request, guard),
      { url: url.href, status: 200, headers: {}, body: '' },
    );

    const { status } = response;
    if (status < 300) return { status, headers: response.headers, body: contentOf(response) };
    const detail = `${url.host} answered ${status}: ${quote(secrets.mask(response.body))}`;
    throw status >= 500 || status === 408 || status === 429
      ? new PassingFailure(detail)
      : failure('http_error', detail);
  },
};
