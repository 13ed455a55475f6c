import { Webhook } from 'standardwebhooks';
import { failure } from '../faults.ts';

/** A secret is `whsec_` and base64, as Standard Webhooks has it, or else its text is the key. */
export function signerFor(secret: string): Webhook {
  if (!secret.startsWith('whsec_')) return new Webhook(Buffer.from(secret), { format: 'raw' });
  try {
    return new Webhook(secret);
  } catch {
    throw failure('invalid_secret', 'A secret that begins with whsec_ must go on in base64.');
  }
}

/** The headers of Standard Webhooks. Without a secret the message still has its id. */
export function messageHeaders(id: string, body: string, secret: string | undefined): Record<string, string> {
  const now = new Date();
  return {
    'webhook-id': id,
    'webhook-timestamp': String(Math.floor(now.getTime() / 1000)),
    ...(secret !== undefined && { 'webhook-signature': signerFor(secret).sign(id, now, body) }),
  };
}
