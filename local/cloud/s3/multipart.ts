import { hash, randomUUID } from 'node:crypto';
import { AwsError } from '../protocol.ts';
import { checkedBody, readDocument } from './bodies.ts';
import type { Content } from './contents.ts';
import { copySource, descriptionIn, type Handler, publish, quoted, readRange } from './objects.ts';
import type { S3Request } from './request.ts';
import type { Location, ObjectStore } from './store.ts';
import { parseXml, xmlReply } from './xml.ts';

interface Upload extends Location {
  id: string;
  description: string;
  startedAt: number;
}

type Part = Content & { number: number };

const MIN_PART_BYTES = 5 * 1024 * 1024;
const MAX_PARTS = 10_000;

function requireUpload(store: ObjectStore, request: S3Request): Upload {
  const upload = store.sqlite.get<Upload>(
    'SELECT * FROM uploads WHERE id = ? AND bucket = ? AND key = ?',
    ...[request.param('uploadId') ?? '', request.bucket, request.key],
  );
  if (!upload) throw new AwsError(404, 'NoSuchUpload', 'The specified multipart upload does not exist.');
  return upload;
}

function partsOf(store: ObjectStore, id: string): Part[] {
  return store.sqlite.all<Part>('SELECT * FROM parts WHERE upload = ? ORDER BY number', id);
}

export function discardUpload(store: ObjectStore, id: string): void {
  const parts = partsOf(store, id);
  store.sqlite.run('DELETE FROM uploads WHERE id = ?', id);
  store.sqlite.run('DELETE FROM parts WHERE upload = ?', id);
  for (const { file } of parts) store.contents.delete(file);
}

export const createUpload: Handler = (store, request) => {
  request.needs('PutObject');
  const { bucket, key } = request;
  const id = randomUUID();
  store.sqlite.run(
    'INSERT INTO uploads VALUES (?, ?, ?, ?, ?)',
    id,
    bucket,
    key,
    JSON.stringify(descriptionIn(request)),
    Date.now(),
  );
  return xmlReply('InitiateMultipartUploadResult', { Bucket: bucket, Key: key, UploadId: id });
};

async function storePart(
  store: ObjectStore,
  request: S3Request,
  open: () => AsyncIterable<Buffer>,
): Promise<Content> {
  request.needs('PutObject');
  const { id } = requireUpload(store, request);
  const number = Number(request.param('partNumber'));
  if (!(Number.isInteger(number) && number >= 1 && number <= MAX_PARTS)) {
    throw new AwsError(400, 'InvalidArgument', `Part number must be an integer between 1 and ${MAX_PARTS}.`);
  }
  const content = await store.contents.write(open());
  const replaced = store.sqlite.get<Part>('SELECT * FROM parts WHERE upload = ? AND number = ?', id, number);
  store.sqlite.run(
    'INSERT OR REPLACE INTO parts VALUES (?, ?, ?, ?, ?)',
    id,
    number,
    content.file,
    content.size,
    content.etag,
  );
  store.contents.delete(replaced?.file ?? null);
  return content;
}

export const uploadPart: Handler = async (store, request) => {
  const { etag } = await storePart(store, request, () => checkedBody(request));
  return { status: 200, headers: { etag: quoted(etag) } };
};

export const copyPart: Handler = async (store, request) => {
  const { etag } = await storePart(store, request, () => {
    const source = copySource(store, request);
    return store.contents.read(
      source.file,
      readRange(request.header('x-amz-copy-source-range'), source.size),
    );
  });
  return xmlReply('CopyPartResult', { ETag: quoted(etag), LastModified: new Date().toISOString() });
};

function chosenParts(stored: Part[], listed: { PartNumber: string; ETag?: string }[]): Part[] {
  if (listed.length === 0) throw new AwsError(400, 'MalformedXML', 'An upload needs at least one part.');
  const byNumber = new Map(stored.map((part) => [part.number, part]));
  return listed.map(({ PartNumber, ETag }, index) => {
    const part = byNumber.get(Number(PartNumber));
    if (!part || part.etag !== ETag?.replaceAll('"', ''))
      throw new AwsError(400, 'InvalidPart', `Part ${PartNumber} was not found.`);
    if (part.number <= Number(listed[index - 1]?.PartNumber))
      throw new AwsError(400, 'InvalidPartOrder', 'The parts are not in ascending order.');
    if (part.size < MIN_PART_BYTES && index < listed.length - 1)
      throw new AwsError(400, 'EntityTooSmall', 'Every part but the last has at least 5 MB.');
    return part;
  });
}

export const completeUpload: Handler = async (store, request) => {
  request.needs('PutObject');
  const listed = parseXml<{ Part?: { PartNumber: string }[] }>(
    await readDocument(request),
    'CompleteMultipartUpload',
  );
  const upload = requireUpload(store, request);
  const parts = chosenParts(partsOf(store, upload.id), listed.Part ?? []);
  async function* joined(): AsyncGenerator<Buffer> {
    for (const { file } of parts) yield* store.contents.read(file);
  }
  const etag = `${hash('md5', Buffer.from(parts.map((part) => part.etag).join(''), 'hex'))}-${parts.length}`;
  const content = { ...(await store.contents.write(joined())), etag };
  // A multipart object's Last-Modified is when its upload began.
  const version = publish(
    store,
    request,
    content,
    JSON.parse(upload.description),
    'CompleteMultipartUpload',
    upload.startedAt,
  );
  discardUpload(store, upload.id);
  const reply = xmlReply('CompleteMultipartUploadResult', {
    Bucket: upload.bucket,
    Key: upload.key,
    ETag: quoted(version.etag),
  });
  return { ...reply, headers: { ...reply.headers, 'x-amz-version-id': version.versionId } };
};

export const abortUpload: Handler = (store, request) => {
  request.needs('AbortMultipartUpload');
  discardUpload(store, requireUpload(store, request).id);
  return { status: 204 };
};

export const listParts: Handler = (store, request) => {
  request.needs('ListMultipartUploadParts');
  const { id, bucket, key } = requireUpload(store, request);
  const rest = partsOf(store, id).filter(
    ({ number }) => number > Number(request.param('part-number-marker') ?? 0),
  );
  const page = rest.slice(0, Math.min(1000, Number(request.param('max-parts') ?? 1000)));
  return xmlReply('ListPartsResult', {
    ...{ Bucket: bucket, Key: key, UploadId: id, IsTruncated: rest.length > page.length },
    NextPartNumberMarker: page.at(-1)?.number,
    Part: page.map(({ number, etag, size }) => ({ PartNumber: number, ETag: quoted(etag), Size: size })),
  });
};
