import { createHmac, createSecretKey, hash, type KeyObject, timingSafeEqual } from 'node:crypto';
import type { IncomingMessage } from 'node:http';
import { LRUCache } from 'lru-cache';
import { MINUTE, SECOND } from '../../shared/util/time.ts';
import { AwsError } from './protocol.ts';

const MAX_SKEW_MS = 15 * MINUTE;
const MAX_PRESIGNED_SECONDS = 7 * 24 * 3600;

/** What a request claims about itself, before its signature is checked. */
export interface Claim {
  accessKeyId: string;
  service: string;
  scope: string;
  date: string;
  signedHeaders: string[];
  signature: string;
  /** Set for a presigned URL. */
  expiresSeconds?: number;
}

export function readClaim({ headers }: IncomingMessage, query: URLSearchParams): Claim {
  const presigned = query.has('X-Amz-Signature');
  const part = (name: string): string =>
    (presigned
      ? query.get(`X-Amz-${name}`)
      : new RegExp(`${name}=([^, ]+)`).exec(headers.authorization ?? '')?.[1]) ?? '';
  const [accessKeyId = '', ...scope] = part('Credential').split('/');
  if (scope.length !== 4)
    throw new AwsError(403, 'AccessDenied', 'The request is not signed with Signature Version 4.');
  return {
    accessKeyId,
    service: scope[2] ?? '',
    scope: scope.join('/'),
    date: presigned ? part('Date') : String(headers['x-amz-date']),
    signedHeaders: part('SignedHeaders').split(';'),
    signature: part('Signature'),
    expiresSeconds: presigned ? Number(part('Expires')) : undefined,
  };
}

export function uriEncode(text: string): string {
  return encodeURIComponent(text).replace(
    /[!'()*]/g,
    (mark) => `%${mark.charCodeAt(0).toString(16).toUpperCase()}`,
  );
}

function hmac(key: KeyObject | Buffer, text: string): Buffer {
  return createHmac('sha256', key).update(text).digest();
}

const signingKeys = new LRUCache<string, KeyObject>({
  max: 200,
  memoMethod: (secretAndScope) => {
    const [secret, ...scope] = secretAndScope.split('/');
    return createSecretKey(scope.reduce<Buffer>(hmac, Buffer.from(`AWS4${secret}`)));
  },
});

function requireTimely({ date, expiresSeconds }: Claim): void {
  const signedAt = Date.parse(date.replace(/^(\d{4})(\d\d)(\d\dT\d\d)(\d\d)(\d\dZ)$/, '$1-$2-$3:$4:$5'));
  if (expiresSeconds === undefined) {
    if (!(Math.abs(Date.now() - signedAt) <= MAX_SKEW_MS))
      throw new AwsError(403, 'RequestTimeTooSkewed', 'The request is too old.');
  } else if (!(expiresSeconds <= MAX_PRESIGNED_SECONDS && Date.now() <= signedAt + expiresSeconds * SECOND)) {
    throw new AwsError(403, 'AccessDenied', 'Request has expired');
  }
}

export interface Signed {
  message: IncomingMessage;
  /** Decoded. */
  path: string;
  query: URLSearchParams;
  payloadHash: string;
}

/** The secret must not contain a slash. */
export function verify(claim: Claim, secret: string, { message, path, query, payloadHash }: Signed): void {
  requireTimely(claim);
  const unsigned = Object.keys(message.headers).find(
    (name) =>
      name.startsWith('x-amz-') && name !== 'x-amz-content-sha256' && !claim.signedHeaders.includes(name),
  );
  if (unsigned && claim.service === 's3')
    throw new AwsError(403, 'AccessDenied', `The header ${unsigned} is not signed.`);

  const pairs = [...query]
    .filter(([name]) => name !== 'X-Amz-Signature')
    .map((pair) => pair.map(uriEncode).join('\0'));
  const headerValue = (name: string): string =>
    (message.headersDistinct[name] ?? [])
      .join(',')
      .trim()
      .replace(/[ \t]+/g, ' ');
  const canonical = [
    message.method,
    // Every service but S3 signs a path that is encoded twice.
    path
      .split('/')
      .map((part) => uriEncode(claim.service === 's3' ? part : uriEncode(part)))
      .join('/'),
    pairs.sort().join('&').replaceAll('\0', '='),
    ...claim.signedHeaders.map((name) => `${name}:${headerValue(name)}`),
    '',
    claim.signedHeaders.join(';'),
    payloadHash,
  ].join('\n');
  // Node reads header bytes as Latin-1, so this gives back the bytes that were signed.
  const toSign = [
    'AWS4-HMAC-SHA256',
    claim.date,
    claim.scope,
    hash('sha256', Buffer.from(canonical, 'latin1')),
  ].join('\n');
  const expected = hmac(signingKeys.memo(`${secret}/${claim.scope}`), toSign);
  const given = Buffer.from(claim.signature, 'hex');
  if (given.length !== expected.length || !timingSafeEqual(given, expected)) {
    throw new AwsError(
      403,
      'SignatureDoesNotMatch',
      'The request signature does not match the one calculated.',
    );
  }
}
