import * as z from 'zod';
import { byKey, Instant, PageQuery, pageOf } from './common.ts';
import { defineRoute } from './route.ts';

const Secret = z.object({ key: z.string(), updatedAt: Instant }).meta({ id: 'Secret' });
export type Secret = z.output<typeof Secret>;

export const secrets = {
  list: defineRoute({
    method: 'GET',
    path: '/v1/secrets',
    summary: 'The keys of the secrets. No route answers a value',
    access: 'admin',
    query: PageQuery,
    response: pageOf(Secret),
  }),
  put: defineRoute({
    method: 'PUT',
    path: '/v1/secrets/{key}',
    summary: 'Stores a secret for automations',
    access: 'admin',
    params: byKey,
    body: z.strictObject({ value: z.string().min(1) }),
    response: Secret,
  }),
  delete: defineRoute({
    method: 'DELETE',
    path: '/v1/secrets/{key}',
    summary: 'Deletes a secret',
    access: 'admin',
    params: byKey,
  }),
};
