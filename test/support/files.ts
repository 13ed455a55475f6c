import {
  CopyObjectCommand,
  CreateBucketCommand,
  GetObjectCommand,
  GetObjectTaggingCommand,
  ListObjectsV2Command,
  ListObjectVersionsCommand,
  PutBucketVersioningCommand,
} from '@aws-sdk/client-s3';

/** Records the events that reach the bus. `ofFiles` gives their types and paths, sorted. */
export function recordEvents(system) {
  const seen = new Map();
  const listen = () =>
    system.intercept({ operation: 'PutEvents' }, (call, proceed) => {
      for (const { Detail } of call.input.Entries) seen.set(JSON.parse(Detail).id, JSON.parse(Detail));
      return proceed();
    });
  return {
    /** Waits for what is under way, and forgets it. */
    async begin() {
      await system.hurry();
      listen();
      seen.clear();
    },
    all: () => [...seen.values()],
    ofFiles: () =>
      [...seen.values()]
        .filter(({ type }) => type.startsWith('file.') && type !== 'file.indexed')
        .map(({ type, file }) => `${type} ${file.path}`)
        .sort(),
  };
}

/** Keeps ingest from starting on any message, since each batch begins by reading the configuration. */
export function pauseIngest(system) {
  return system.hold({ principal: 'ingest', text: '"config"' }, { times: Number.POSITIVE_INFINITY });
}

export function copyObject(system, from, Key, more = {}) {
  const CopySource = `${system.bucket}/${encodeURIComponent(from)}`;
  return system.s3.send(new CopyObjectCommand({ Bucket: system.bucket, Key, CopySource, ...more }));
}

export async function moveObject(system, from, to) {
  await copyObject(system, from, to);
  await system.deleteObject(from);
}

export async function keysUnder(system, Prefix, Bucket = system.bucket) {
  const { Contents = [] } = await system.s3.send(new ListObjectsV2Command({ Bucket, Prefix }));
  return Contents.map(({ Key }) => Key);
}

export async function tagsOf(system, Key, Bucket = system.bucket) {
  const { TagSet } = await system.s3.send(new GetObjectTaggingCommand({ Bucket, Key }));
  return Object.fromEntries(TagSet.map(({ Key, Value }) => [Key, Value]));
}

export async function readObject(system, Key, Bucket = system.bucket) {
  const { Body, ContentType, Metadata, CacheControl, ETag } = await system.s3.send(
    new GetObjectCommand({ Bucket, Key }),
  );
  const bytes = Buffer.from(await Body.transformToByteArray());
  return { bytes, ContentType, Metadata, CacheControl, ETag, tags: await tagsOf(system, Key, Bucket) };
}

export async function pathsIn(system, folder, share = 'files') {
  const items = await system.everyPage((cursor) =>
    system.api.files.list({ query: { share, folder, cursor } }),
  );
  return items.map(({ path }) => path);
}

/** Waits until only delayed messages are left in the ingest queue. */
export function ingestIsIdle(system) {
  const { visible, inFlight } = system.cloud.messages.count('fieldstone-ingest');
  return visible + inFlight === 0;
}

/** Lets time pass as it does: each grace ends only when every event that was on its way has been handled. */
export function passTime(system) {
  return system.settle(() => ingestIsIdle(system) && system.cloud.messages.endDelays());
}

/** The text of every version that the bucket has under a prefix, sorted. */
export async function versionsUnder(system, Prefix, Bucket = system.bucket) {
  const { Versions = [] } = await system.s3.send(new ListObjectVersionsCommand({ Bucket, Prefix }));
  const texts = Versions.map(async ({ Key, VersionId }) => {
    const { Body } = await system.s3.send(new GetObjectCommand({ Bucket, Key, VersionId }));
    return Body.transformToString();
  });
  return (await Promise.all(texts)).sort();
}

export async function download(api, { id }, versionId = undefined) {
  const { url } = await api.files.download({ params: { id }, query: { versionId } });
  return (await fetch(url)).text();
}

/** The text of each of a file's versions, newest first. */
export async function contentsOf(api, { id }) {
  const { items } = await api.versions.list({ params: { id } });
  return Promise.all(items.map(({ versionId }) => download(api, { id }, versionId)));
}

/** Connects a new bucket that keeps no versions. */
export async function addUnversionedShare(system, key) {
  await system.s3.send(new CreateBucketCommand({ Bucket: key }));
  await system.s3.send(
    new PutBucketVersioningCommand({ Bucket: key, VersioningConfiguration: { Status: 'Suspended' } }),
  );
  await system.api.shares.put({ params: { key }, body: { bucket: key } });
  await system.hurry();
}

/** Takes the events that S3 sends out of the queue's reach, so that a test can deliver them as it likes. */
export function holdEvents(system) {
  const { messages } = system.cloud;
  const held = [];
  const send = messages.send;
  messages.send = (queue, body, ...more) =>
    body.includes('"aws.s3"') ? held.push(body) : send.call(messages, queue, body, ...more);
  return {
    end() {
      messages.send = send;
      return held;
    },
    deliver: async (event) => send.call(messages, 'fieldstone-ingest', event),
  };
}
