import { AwsError, notImplemented, type Reply } from '../protocol.ts';
import { aclIn, describeAcl } from './acl.ts';
import { checkedBody, readDocument } from './bodies.ts';
import type { Content } from './contents.ts';
import { checkedTags, type S3Request } from './request.ts';
import type { Description, Location, ObjectStore, Version } from './store.ts';
import { parseXml, xmlReply } from './xml.ts';

export type Handler = (store: ObjectStore, request: S3Request) => Reply | Promise<Reply>;

type Existing = Version & { file: string };

const MAX_SINGLE_BYTES = 5 * 1024 ** 3;

export function quoted(etag: string): string {
  return `"${etag}"`;
}

function etagMatches(condition: string, { etag }: Version): boolean {
  return (
    condition === '*' ||
    condition.split(',').some((candidate) => candidate.trim().replaceAll('"', '') === etag)
  );
}

function preconditionFailed(): AwsError {
  return new AwsError(
    412,
    'PreconditionFailed',
    'At least one of the pre-conditions you specified did not hold',
  );
}

function noSuchKey(): AwsError {
  return new AwsError(404, 'NoSuchKey', 'The specified key does not exist.');
}

function requireObject(store: ObjectStore, location: Location, versionId?: string): Existing {
  const version = store.find(location, versionId);
  if (!version?.file) throw noSuchKey();
  return version as Existing;
}

/** Checks `If-Match` and `If-None-Match` against what is there at this moment. */
function requireWritable(store: ObjectStore, request: S3Request): void {
  const ifMatch = request.header('if-match');
  if (ifMatch !== undefined) {
    request.needs('GetObject');
    if (!etagMatches(ifMatch, requireObject(store, request))) throw preconditionFailed();
  }
  if (request.header('if-none-match') === '*' && store.find(request)?.file) throw preconditionFailed();
}

/** Makes stored bytes an object, if the request's conditions hold now that they have all arrived. */
export function publish(
  store: ObjectStore,
  request: S3Request,
  content: Content,
  description: Description,
  reason: string,
  at?: number,
): Version {
  try {
    requireWritable(store, request);
    return store.commit(request, content, description, reason, at);
  } catch (error) {
    store.contents.delete(content.file);
    throw error;
  }
}

/** All that a request gives a new object besides its bytes. */
export function descriptionIn(request: S3Request): Description {
  const acl = aclIn(request);
  if (acl) request.needs('PutObjectAcl');
  return { ...request.description(), acl };
}

export const putObject: Handler = async (store, request) => {
  request.needs('PutObject');
  const description = descriptionIn(request);
  if (Number(request.header('content-length')) > MAX_SINGLE_BYTES) {
    throw new AwsError(400, 'EntityTooLarge', 'Your proposed upload exceeds the maximum allowed size.');
  }
  const version = publish(
    store,
    request,
    await store.contents.write(checkedBody(request)),
    description,
    'PutObject',
  );
  return { status: 200, headers: { etag: quoted(version.etag), 'x-amz-version-id': version.versionId } };
};

export function readRange(
  header: string | undefined,
  size: number,
): { start: number; end: number } | undefined {
  const [, from, to] = /^bytes=(\d*)-(\d*)$/.exec(header ?? '') ?? [];
  if (!from && !to) return undefined;
  const start = from ? Number(from) : Math.max(0, size - Number(to));
  const end = from && to ? Math.min(Number(to), size - 1) : size - 1;
  if (start > end) throw new AwsError(416, 'InvalidRange', 'The requested range is not satisfiable');
  return { start, end };
}

export const getObject: Handler = (store, request) => {
  const versionId = request.param('versionId');
  request.needs(versionId ? 'GetObjectVersion' : 'GetObject');
  // Without this permission the answer for a missing key would be 403.
  if (!store.find(request, versionId)?.file) request.needs('ListBucket', { bucket: request.bucket, key: '' });
  const version = requireObject(store, request, versionId);
  if (!etagMatches(request.header('if-match') ?? '*', version)) throw preconditionFailed();
  if (etagMatches(request.header('if-none-match') ?? '', version))
    return { status: 304, headers: { etag: quoted(version.etag) } };

  const isHead = request.message.method === 'HEAD';
  const description: Description = JSON.parse(version.description);
  const overrides = [...request.query]
    .filter(([name]) => name.startsWith('response-'))
    .map(([name, value]) => [name.slice(9), value]);
  const range = readRange(request.header('range'), version.size);
  const headers = {
    ...description.headers,
    ...description.encryption,
    ...Object.fromEntries(overrides),
    etag: quoted(version.etag),
    'last-modified': new Date(version.modifiedAt).toUTCString(),
    'x-amz-version-id': version.versionId,
    'x-amz-tagging-count': Object.keys(description.tags).length || undefined,
    'accept-ranges': 'bytes',
    'content-length': range ? range.end - range.start + 1 : version.size,
    'content-range': range && `bytes ${range.start}-${range.end}/${version.size}`,
  };
  return {
    status: range ? 206 : 200,
    headers,
    body: isHead ? undefined : store.contents.read(version.file, range),
  };
};

export function copySource(store: ObjectStore, request: S3Request): Existing {
  const [path = '', versionId] = (request.header('x-amz-copy-source') ?? '')
    .replace(/^\//, '')
    .split('?versionId=');
  const [bucket = '', ...key] = decodeURIComponent(path).split('/');
  const location = { bucket, key: key.join('/') };
  request.needs(versionId ? 'GetObjectVersion' : 'GetObject', location);
  const source = requireObject(store, location, versionId);
  if (!etagMatches(request.header('x-amz-copy-source-if-match') ?? '*', source)) throw preconditionFailed();
  return source;
}

export const copyObject: Handler = async (store, request) => {
  request.needs('PutObject');
  const source = copySource(store, request);
  if (source.size > MAX_SINGLE_BYTES)
    throw new AwsError(400, 'InvalidRequest', 'A copy source has at most 5 GB.');
  const replaces = (part: string): boolean => request.header(`x-amz-${part}-directive`) === 'REPLACE';
  const [copied, given]: [Description, Description] = [
    JSON.parse(source.description),
    descriptionIn(request),
  ];
  if (!replaces('tagging') && Object.keys(copied.tags).length > 0) {
    const isOld = request.header('x-amz-copy-source')?.includes('?versionId=');
    request.needs(isOld ? 'GetObjectVersionTagging' : 'GetObjectTagging', source);
    request.needs('PutObjectTagging');
  }
  const description = {
    ...given,
    headers: (replaces('metadata') ? given : copied).headers,
    tags: (replaces('tagging') ? given : copied).tags,
  };
  const content = await store.contents.write(store.contents.read(source.file));
  const { etag, modifiedAt, versionId } = publish(store, request, content, description, 'CopyObject');
  const reply = xmlReply('CopyObjectResult', {
    ETag: quoted(etag),
    LastModified: new Date(modifiedAt).toISOString(),
  });
  return { ...reply, headers: { ...reply.headers, 'x-amz-version-id': versionId } };
};

function remove(
  store: ObjectStore,
  request: S3Request,
  location: Location,
  versionId: string | undefined,
): Version | undefined {
  request.needs(versionId ? 'DeleteObjectVersion' : 'DeleteObject', location);
  if (versionId === undefined) return store.addDeleteMarker(location);
  const version = store.find(location, versionId);
  if (version) store.deleteVersion(version);
  return version;
}

export const deleteObject: Handler = (store, request) => {
  requireWritable(store, request);
  const version = remove(store, request, request, request.param('versionId'));
  return {
    status: 204,
    headers: {
      'x-amz-version-id': version?.versionId,
      'x-amz-delete-marker': String(version?.file === null),
    },
  };
};

export const deleteObjects: Handler = async (store, request) => {
  type Listed = { Object?: { Key: string; VersionId?: string }[]; Quiet?: string };
  const { Object: objects = [], Quiet } = parseXml<Listed>(await readDocument(request), 'Delete');
  if (objects.length > 1000)
    throw new AwsError(400, 'MalformedXML', 'A request deletes at most 1,000 objects.');
  for (const { Key, VersionId } of objects)
    remove(store, request, { bucket: request.bucket, key: Key }, VersionId);
  return xmlReply('DeleteResult', {
    Deleted: Quiet === 'true' ? [] : objects.map(({ Key, VersionId }) => ({ Key, VersionId })),
  });
};

export const getTagging: Handler = (store, request) => {
  const versionId = request.param('versionId');
  request.needs(versionId ? 'GetObjectVersionTagging' : 'GetObjectTagging');
  const { tags }: Description = JSON.parse(requireObject(store, request, versionId).description);
  return xmlReply('Tagging', {
    TagSet: { Tag: Object.entries(tags).map(([Key, Value]) => ({ Key, Value })) },
  });
};

export const setTagging: Handler = async (store, request) => {
  const clears = request.message.method === 'DELETE';
  request.needs(clears ? 'DeleteObjectTagging' : 'PutObjectTagging');
  type Tagging = { TagSet?: { Tag?: { Key: string; Value: string }[] } };
  const listed = clears ? [] : (parseXml<Tagging>(await readDocument(request), 'Tagging').TagSet?.Tag ?? []);
  const version = requireObject(store, request);
  store.redescribe(version, {
    ...JSON.parse(version.description),
    tags: checkedTags(listed.map(({ Key, Value }) => [Key, Value])),
  });
  return { status: clears ? 204 : 200 };
};

export const getAcl: Handler = (store, request) => {
  request.needs('GetObjectAcl');
  const { acl }: Description = JSON.parse(requireObject(store, request).description);
  return xmlReply('AccessControlPolicy', describeAcl(acl));
};

export const setAcl: Handler = (store, request) => {
  request.needs('PutObjectAcl');
  const acl = aclIn(request);
  if (!acl) throw notImplemented('An ACL in the body of a request');
  const version = requireObject(store, request);
  store.redescribe(version, { ...JSON.parse(version.description), acl });
  return { status: 200 };
};
