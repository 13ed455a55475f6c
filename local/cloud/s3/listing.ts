import { AwsError } from '../protocol.ts';
import { uriEncode } from '../sigv4.ts';
import { type Handler, quoted } from './objects.ts';
import type { S3Request } from './request.ts';
import type { ObjectStore, Version } from './store.ts';
import { type Xml, xmlReply } from './xml.ts';

const MAX_KEYS = 1000;

/** Sorts after everything that can follow a prefix in a key. */
const PAST_ALL = '\u{10ffff}'.repeat(256);

/** The objects and common prefixes under a prefix, in byte order. A string is a common prefix. */
function* entriesAfter(
  store: ObjectStore,
  request: S3Request,
  start: string,
  pageSize: number,
): Generator<Version | string> {
  const [prefix, delimiter] = [request.param('prefix') ?? '', request.param('delimiter')];
  const commonPrefixOf = (key: string): string | undefined => {
    const at = delimiter && key.startsWith(prefix) ? key.indexOf(delimiter, prefix.length) : -1;
    return at === -1 ? undefined : key.slice(0, at + (delimiter?.length ?? 0));
  };
  let after = commonPrefixOf(start) === start ? `${start}${PAST_ALL}` : start;
  for (;;) {
    const page = store.listFrom(request.bucket, prefix, after, delimiter ? Math.min(pageSize, 50) : pageSize);
    if (page.length === 0) return;
    for (const version of page) {
      if (!version.key.startsWith(prefix)) return;
      const common = commonPrefixOf(version.key);
      yield common ?? version;
      after = common === undefined ? version.key : `${common}${PAST_ALL}`;
      if (common !== undefined) break;
    }
  }
}

function encoderFor(request: S3Request): (text: string | undefined) => string | undefined {
  const encodes = request.param('encoding-type') === 'url';
  return (text) => (encodes && text ? uriEncode(text).replaceAll('%2F', '/').replaceAll('%20', '+') : text);
}

function describe({ modifiedAt, etag, size }: Version): Xml {
  return {
    LastModified: new Date(modifiedAt).toISOString(),
    ETag: quoted(etag),
    Size: size,
    StorageClass: 'STANDARD',
  };
}

/** Both versions of ListObjects. */
export const listObjects: Handler = (store, request) => {
  request.needs('ListBucket');
  const limit = Math.min(MAX_KEYS, Number(request.param('max-keys') ?? MAX_KEYS));
  if (!(Number.isInteger(limit) && limit >= 0))
    throw new AwsError(400, 'InvalidArgument', 'max-keys is not a number.');
  const token = request.param('continuation-token');
  const start = token
    ? Buffer.from(token, 'base64url').toString()
    : (request.param('start-after') ?? request.param('marker') ?? '');

  const found = [...entriesAfter(store, request, start, limit + 1).take(limit + 1)];
  const entries = found.slice(0, limit);
  const last = entries.at(-1);
  const next = found.length > limit ? (typeof last === 'object' ? last.key : last) : undefined;
  const encode = encoderFor(request);
  const paging =
    request.param('list-type') === '2'
      ? {
          KeyCount: entries.length,
          ContinuationToken: token,
          NextContinuationToken: next && Buffer.from(next).toString('base64url'),
        }
      : { Marker: encode(start), NextMarker: encode(next) };
  return xmlReply('ListBucketResult', {
    Name: request.bucket,
    Prefix: encode(request.param('prefix') ?? ''),
    Delimiter: encode(request.param('delimiter')),
    EncodingType: request.param('encoding-type'),
    MaxKeys: limit,
    IsTruncated: next !== undefined,
    ...paging,
    Contents: entries
      .filter((entry) => typeof entry === 'object')
      .map((version) => ({ Key: encode(version.key), ...describe(version) })),
    CommonPrefixes: entries
      .filter((entry) => typeof entry === 'string')
      .map((common) => ({ Prefix: encode(common) })),
  });
};

/** By key, and for one key the newest first. */
export const listVersions: Handler = (store, request) => {
  request.needs('ListBucketVersions');
  const prefix = request.param('prefix') ?? '';
  const limit = Math.min(MAX_KEYS, Number(request.param('max-keys') ?? MAX_KEYS));
  const [key = '', versionId] = [request.param('key-marker'), request.param('version-id-marker')];
  const marker = versionId ? store.find({ bucket: request.bucket, key }, versionId) : undefined;
  const found = store.sqlite.all<Version>(
    `SELECT * FROM versions WHERE bucket = ?1 AND key >= ?2 AND key < ?3 AND (key > ?4 OR (key = ?4 AND sequence < ?5))
     ORDER BY key, sequence DESC LIMIT ?6`,
    ...[request.bucket, prefix, `${prefix}${PAST_ALL}`, key, marker?.sequence ?? 0, limit + 1],
  );
  const versions = found.slice(0, limit);
  const last = found.length > limit ? versions.at(-1) : undefined;
  const encode = encoderFor(request);
  const entry = (version: Version): Xml => ({
    Key: encode(version.key),
    VersionId: version.versionId,
    IsLatest: version.replacedAt === null,
    ...describe(version),
  });
  return xmlReply('ListVersionsResult', {
    ...{
      Name: request.bucket,
      Prefix: encode(prefix),
      EncodingType: request.param('encoding-type'),
      IsTruncated: last !== undefined,
      NextKeyMarker: encode(last?.key),
      NextVersionIdMarker: last?.versionId,
    },
    Version: versions.filter(({ file }) => file).map(entry),
    DeleteMarker: versions.filter(({ file }) => !file).map(entry),
  });
};

export const listBuckets: Handler = (store) =>
  xmlReply('ListAllMyBucketsResult', {
    Buckets: {
      Bucket: [...store.buckets.keys()].map((Name) => ({ Name, CreationDate: new Date(0).toISOString() })),
    },
  });
