import type { IncomingMessage } from 'node:http';
import { MAX_KEY_BYTES } from '../../../shared/contract/common.ts';
import { AwsError, type Permission, type StreamingRequest } from '../protocol.ts';
import type { Description, Location } from './store.ts';

const STORED_HEADERS = [
  'content-type',
  'content-disposition',
  'content-encoding',
  'content-language',
  'cache-control',
  'expires',
];
const ENCRYPTION = 'x-amz-server-side-encryption';
const MAX_METADATA_BYTES = 2048;

export class S3Request implements Location {
  readonly message: IncomingMessage;
  readonly query: URLSearchParams;
  readonly bucket: string;
  readonly key: string;
  /** What IAM would have to allow, so far as is known. */
  readonly permissions: Permission[] = [];
  readonly #headers = new Map<string, string>();

  constructor({ message, path, query }: StreamingRequest) {
    const [, bucket = '', ...key] = path.split('/');
    this.message = message;
    this.query = query;
    this.bucket = bucket;
    this.key = key.join('/');
    if (Buffer.byteLength(this.key) > MAX_KEY_BYTES)
      throw new AwsError(400, 'KeyTooLongError', 'Your key is too long.');
    // A presigned URL carries its x-amz- headers in the query.
    for (const [name, value] of query) {
      if (name.toLowerCase().startsWith('x-amz-'))
        this.#headers.set(name.toLowerCase(), Buffer.from(value).toString('latin1'));
    }
    for (const [name, value] of Object.entries(message.headers)) this.#headers.set(name, String(value));
  }

  header(name: string): string | undefined {
    return this.#headers.get(name);
  }

  param(name: string): string | undefined {
    return this.query.get(name) ?? undefined;
  }

  /** Notes a permission on this object, on another, or with an empty key on the bucket. */
  needs(action: string, { bucket, key }: Location = this): void {
    this.permissions.push({ action: `s3:${action}`, resource: `arn:aws:s3:::${bucket}${key && `/${key}`}` });
  }

  /** The headers and tags that are to be stored with an object. */
  description(): Description {
    const metadata = [...this.#headers].filter(([name]) => name.startsWith('x-amz-meta-'));
    if (metadata.flat().join('').replaceAll('x-amz-meta-', '').length > MAX_METADATA_BYTES) {
      throw new AwsError(
        400,
        'MetadataTooLarge',
        'Your metadata headers exceed the maximum allowed metadata size.',
      );
    }
    const standard = [...this.#headers]
      .filter(([name]) => STORED_HEADERS.includes(name))
      .map(([name, value]) => [
        name,
        name === 'content-encoding' ? value.replace(/,? *aws-chunked,? */, '') : value,
      ])
      .filter(([, value]) => value !== '');
    const tags = checkedTags([...new URLSearchParams(this.header('x-amz-tagging'))]);
    if (Object.keys(tags).length > 0) this.needs('PutObjectTagging');
    const encoded = metadata.map(([name, value]) => [name, encodeWord(value)]);
    return {
      headers: { 'content-type': 'binary/octet-stream', ...Object.fromEntries([...standard, ...encoded]) },
      tags,
      encryption: this.#encryption(),
    };
  }

  #encryption(): Description['encryption'] {
    if (!this.header(ENCRYPTION)?.startsWith('aws:kms')) return undefined;
    const given = [...this.#headers].filter(([name]) => name.startsWith(ENCRYPTION));
    return { [`${ENCRYPTION}-aws-kms-key-id`]: 'alias/aws/s3', ...Object.fromEntries(given) };
  }
}

/** S3 answers metadata that is not ASCII in the encoding of RFC 2047. */
function encodeWord(value: string): string {
  return /^[ -~\t]*$/.test(value) ? value : `=?UTF-8?B?${Buffer.from(value, 'latin1').toString('base64')}?=`;
}

export function checkedTags(pairs: [string, string][]): Record<string, string> {
  const isAllowed = (text: string, most: number): boolean =>
    text.length <= most && /^[\p{L}\p{Z}\p{N}_.:/=+\-@]*$/u.test(text);
  const tags = Object.fromEntries(pairs);
  const valid = pairs.every(([key, value]) => key !== '' && isAllowed(key, 128) && isAllowed(value, 256));
  if (!valid || pairs.length > 10 || Object.keys(tags).length < pairs.length) {
    throw new AwsError(
      400,
      'InvalidTag',
      'An object has at most 10 tags, with distinct keys and valid characters.',
    );
  }
  return tags;
}
