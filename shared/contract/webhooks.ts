import * as z from 'zod';
import { Automation } from './automations.ts';
import { byKey, Id } from './common.ts';
import { defineRoute } from './route.ts';

const call = {
  path: '/v1/hooks/{token}',
  summary: 'Runs the automation that has this webhook URL',
  access: 'public',
  params: z.strictObject({ token: Id }),
  rawResponse: 'application/json',
  otherAnswers: { 202: { description: 'The run goes on', response: z.object({ run: z.string() }) } },
} as const;

const rawBody = ['application/json', 'application/x-www-form-urlencoded', 'text/plain'];

export const webhooks = {
  get: defineRoute({ ...call, method: 'GET', rawBody: [] }),
  post: defineRoute({ ...call, method: 'POST', rawBody }),
  rotate: defineRoute({
    method: 'POST',
    path: '/v1/automations/{key}/rotate',
    summary: 'Gives a webhook a new URL. The old one stops working',
    access: 'admin',
    params: byKey,
    response: Automation,
  }),
};
