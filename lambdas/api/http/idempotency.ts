import { createCipheriv, createDecipheriv, hash, randomBytes } from 'node:crypto';
import { singleItem } from '../../../shared/aws/keys.ts';
import { invalidField, Problem } from '../../../shared/errors.ts';
import type { Operation } from '../../../shared/files/record.ts';
import type { Services } from '../../../shared/services.ts';
import { derivedId, sha256 } from '../../../shared/util/ids.ts';
import { DAY } from '../../../shared/util/time.ts';
import type { HttpResponse } from './responses.ts';
import type { RawRequest } from './route.ts';

interface Claim {
  fingerprint: string;
  /** Encrypted with the request's own token, since an answer may hold a secret that we must not keep. */
  sealed?: string;
}

const KEPT_MS = 30 * DAY;
const MAX_KEY_LENGTH = 255;

export interface Resendable {
  user: string;
  key: string;
  path: string;
  raw: RawRequest;
}

/**
 * Answers a resent request as it was answered before. Where no answer was stored, because the first try
 * died or is still running, the work is done again under the same operation id, and so takes effect once.
 */
export async function once(
  services: Services,
  { user, key, path, raw }: Resendable,
  work: (operation: Operation) => Promise<HttpResponse>,
): Promise<HttpResponse> {
  if (key === '' || key.length > MAX_KEY_LENGTH) {
    throw invalidField('Idempotency-Key', 'invalid_value', `Use 1 to ${MAX_KEY_LENGTH} characters.`);
  }
  const claimKey = singleItem<Claim>('idempotency', derivedId(user, key));
  const fingerprint = derivedId(raw.method, path, raw.query.toString(), sha256(raw.bytes));
  const secret = hash('sha256', `${raw.headers.authorization}\n${key}`, 'buffer');
  const options = { expiresAt: Date.now() + KEPT_MS };

  const mine = await services.state.putIf(claimKey, { fingerprint }, undefined, options);
  const claim = (mine ?? (await services.state.get(claimKey)))?.value;
  if (claim && claim.fingerprint !== fingerprint) {
    throw invalidField('Idempotency-Key', 'idempotency_key_reused', 'This key was used for another request.');
  }
  const earlier = claim?.sealed && unseal(claim.sealed, secret);
  if (earlier) return { ...earlier, headers: { ...earlier.headers, 'idempotent-replayed': 'true' } };

  try {
    const response = await work({ id: derivedId(user, key, fingerprint), durable: true });
    await services.state.put(claimKey, { fingerprint, sealed: seal(response, secret) }, options);
    return response;
  } catch (error) {
    // A refusal changed nothing, so the key is free for the corrected request.
    if (mine && error instanceof Problem) await services.state.delete(claimKey, mine);
    throw error;
  }
}

function seal(response: HttpResponse, secret: Buffer): string {
  const nonce = randomBytes(12);
  const cipher = createCipheriv('aes-256-gcm', secret, nonce);
  const encrypted = Buffer.concat([cipher.update(JSON.stringify(response)), cipher.final()]);
  return Buffer.concat([nonce, cipher.getAuthTag(), encrypted]).toString('base64');
}

/** Answers nothing if the request was resent with another of the user's tokens. */
function unseal(sealed: string, secret: Buffer): HttpResponse | undefined {
  const bytes = Buffer.from(sealed, 'base64');
  const decipher = createDecipheriv('aes-256-gcm', secret, bytes.subarray(0, 12)).setAuthTag(
    bytes.subarray(12, 28),
  );
  try {
    return JSON.parse(Buffer.concat([decipher.update(bytes.subarray(28)), decipher.final()]).toString());
  } catch {
    return undefined;
  }
}
