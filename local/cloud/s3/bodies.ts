import { createHash } from 'node:crypto';
import { buffer } from 'node:stream/consumers';
import { crc32 } from 'node:zlib';
import { AwsError } from '../protocol.ts';
import type { S3Request } from './request.ts';

const MAX_LINE_BYTES = 4096;
const MAX_DOCUMENT_BYTES = 4 * 1024 * 1024;

interface Digest {
  update(chunk: Buffer): unknown;
  digest(): Buffer;
}

function crc32Digest(): Digest {
  const sum = Buffer.alloc(4);
  return { update: (chunk) => sum.writeUInt32BE(crc32(chunk, sum.readUInt32BE())), digest: () => sum };
}

/** CRC32C and CRC64NVME are accepted unchecked: Node has neither, and current clients send the latter unasked. */
const DIGESTS: Record<string, () => Digest> = {
  'content-md5': () => createHash('md5'),
  'x-amz-checksum-crc32': crc32Digest,
  'x-amz-checksum-sha1': () => createHash('sha1'),
  'x-amz-checksum-sha256': () => createHash('sha256'),
};

/** Undoes `aws-chunked`, in which the SDKs send streams, and collects the trailers that follow the data. */
async function* unchunk(
  source: AsyncIterable<Buffer>,
  trailers: Map<string, string>,
): AsyncGenerator<Buffer> {
  let pending: Buffer = Buffer.alloc(0);
  let remaining = 0;
  let ended = false;
  for await (const received of source) {
    pending = pending.length > 0 ? Buffer.concat([pending, received]) : received;
    while (pending.length > 0) {
      if (remaining > 0) {
        const data = pending.subarray(0, remaining);
        remaining -= data.length;
        pending = pending.subarray(data.length);
        yield data;
        continue;
      }
      const end = pending.indexOf('\r\n');
      if (end === -1 && pending.length > MAX_LINE_BYTES)
        throw new AwsError(400, 'InvalidRequest', 'The chunks are malformed.');
      if (end === -1) break;
      const line = pending.subarray(0, end).toString().trim();
      pending = pending.subarray(end + 2);
      if (line !== '' && ended)
        trailers.set(
          line.slice(0, line.indexOf(':')).toLowerCase(),
          line.slice(line.indexOf(':') + 1).trim(),
        );
      if (line === '' || ended) continue;
      remaining = Number.parseInt(line, 16);
      ended = !(remaining > 0);
    }
  }
}

/** The bytes of a request's body. It throws at their end if a length or a checksum does not agree. */
export async function* checkedBody(request: S3Request, checksOwnChecksums = true): AsyncGenerator<Buffer> {
  const declaredHash = request.header('x-amz-content-sha256') ?? '';
  const chunked = declaredHash.startsWith('STREAMING-');
  const length = request.header(chunked ? 'x-amz-decoded-content-length' : 'content-length');
  if (length === undefined)
    throw new AwsError(411, 'MissingContentLength', 'You must provide the Content-Length HTTP header.');

  const trailers = new Map<string, string>();
  const promised = (name: string): string | undefined => request.header(name) ?? trailers.get(name);
  const checks = Object.entries(DIGESTS)
    .filter(([name]) => promised(name) !== undefined || request.header('x-amz-trailer') === name)
    .filter(([name]) => checksOwnChecksums || name === 'content-md5')
    .map(([name, create]) => ({
      name,
      digest: create(),
      expected: () => Buffer.from(promised(name) ?? '', 'base64'),
    }));
  if (/^[0-9a-f]{64}$/.test(declaredHash)) {
    checks.push({
      name: 'x-amz-content-sha256',
      digest: createHash('sha256'),
      expected: () => Buffer.from(declaredHash, 'hex'),
    });
  }

  let size = 0;
  const source = request.message.iterator({ destroyOnReturn: false });
  for await (const chunk of chunked ? unchunk(source, trailers) : source) {
    for (const { digest } of checks) digest.update(chunk);
    size += chunk.length;
    yield chunk;
  }
  if (size !== Number(length))
    throw new AwsError(400, 'IncompleteBody', 'The body is not as long as was declared.');
  const failed = checks.find(({ digest, expected }) => !digest.digest().equals(expected()));
  if (failed)
    throw new AwsError(
      400,
      'BadDigest',
      `The ${failed.name} that you specified did not match what was received.`,
    );
}

/** An XML body. When an upload is completed, the checksum headers are the whole object's, not this body's. */
export async function readDocument(request: S3Request): Promise<string> {
  if (Number(request.header('content-length')) > MAX_DOCUMENT_BYTES) {
    throw new AwsError(400, 'MaxMessageLengthExceeded', 'Your request was too big.');
  }
  return (await buffer(checkedBody(request, !request.query.has('uploadId')))).toString();
}
