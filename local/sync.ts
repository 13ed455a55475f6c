import { createReadStream, existsSync, readFileSync, renameSync, watch, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { DeleteObjectCommand, S3Client } from '@aws-sdk/client-s3';
import { Upload } from '@aws-sdk/lib-storage';
import { lookup } from 'mrmime';
import { statusOf } from '../shared/aws/clients.ts';
import { planParts } from '../shared/features/objects/parts.ts';
import { MEGABYTE } from '../shared/util/bytes.ts';
import { mapConcurrently, Turns } from '../shared/util/concurrency.ts';
import { messageOf } from '../shared/util/errors.ts';
import { derivedId } from '../shared/util/ids.ts';
import { SECOND } from '../shared/util/time.ts';
import type { Runner } from './runner.ts';
import { type LocalFile, requireFolder, scanFolder } from './sync-folder.ts';

/** What was copied: the file's size and time then, and the object's ETag. */
type Copied = Map<string, { stamp: string; etag: string | undefined }>;

export interface Sync {
  /** Looks for changes now, and resolves when they are in the bucket. */
  pass(): Promise<void>;
  stop(): Promise<void>;
}

const QUIET_MS = 300;

/** Watching misses changes on some file systems. */
const RESCAN_MS = 2 * SECOND;

/** Copies a folder into the share `files` and keeps it in step, one way. The folder is only ever read. */
export function startSync(
  { connection: { s3 }, folder: data }: Pick<Runner, 'connection' | 'folder'>,
  folder: string,
  report: (message: string) => void = console.error,
): Sync {
  const root = requireFolder(folder, data);
  const client = new S3Client({
    endpoint: s3.endpoint,
    region: s3.region,
    credentials: { ...s3 },
    forcePathStyle: true,
  });
  const manifest = join(data, `sync-${derivedId(root)}.json`);
  const copied: Copied = new Map(existsSync(manifest) ? JSON.parse(readFileSync(manifest, 'utf8')) : []);
  const reported = new Set<string>();
  const reportOnce = (path: string, error: unknown): void => {
    if (!reported.has(path)) report(`Could not sync ${join(root, path)}: ${messageOf(error)}`);
    reported.add(path);
  };
  let stopped = false;

  const put = async ({ path, size, stamp }: LocalFile): Promise<void> => {
    const Body = createReadStream(join(root, path));
    const params = {
      Bucket: s3.bucket,
      Key: path,
      Body,
      ContentType: lookup(path) ?? 'application/octet-stream',
    };
    const upload = new Upload({ client, params, partSize: planParts(size, 8 * MEGABYTE).partSize });
    const { ETag } = await upload.done().finally(() => Body.destroy());
    copied.set(path, { stamp, etag: ETag });
  };
  const remove = async (path: string): Promise<void> => {
    try {
      await client.send(
        new DeleteObjectCommand({ Bucket: s3.bucket, Key: path, IfMatch: copied.get(path)?.etag }),
      );
    } catch (error) {
      // It was moved or replaced in Fieldstone since, and is no longer this folder's to delete.
      if (statusOf(error) !== 404 && statusOf(error) !== 412) throw error;
    }
    copied.delete(path);
  };

  const putAll = (files: LocalFile[]): Promise<unknown> =>
    mapConcurrently(
      files,
      4,
      async (file) => stopped || put(file).catch((error) => reportOnce(file.path, error)),
    );
  const removeAll = (paths: string[]): Promise<unknown> =>
    mapConcurrently(
      paths,
      4,
      async (path) => stopped || remove(path).catch((error) => reportOnce(path, error)),
    );

  const bringInStep = async (): Promise<void> => {
    const { files, skipped } = await scanFolder(root, data, reportOnce);
    const changed = [...files.values()].filter(({ path, stamp }) => copied.get(path)?.stamp !== stamp);
    const gone = [...copied.keys()].filter((path) => !files.has(path) && !skipped(path));
    if (changed.length + gone.length === 0) return;
    // A rename goes up as S3's tools make it: the new name, the delete of the old, and then what has taken that.
    const oldPaths = new Map([...copied].map(([path, { stamp }]) => [stamp, path]));
    const renamed = changed.filter(({ path, stamp }) => oldPaths.has(stamp) && !copied.has(path));
    const left = new Set(changed.flatMap(({ stamp }) => oldPaths.get(stamp) ?? []));
    await putAll(renamed);
    await removeAll(changed.map(({ path }) => path).filter((path) => left.has(path)));
    await putAll([...new Set(changed).difference(new Set(renamed))]);
    await removeAll(gone);
    writeFileSync(`${manifest}.new`, JSON.stringify([...copied]));
    renameSync(`${manifest}.new`, manifest);
  };

  const turns = new Turns();
  let timer: NodeJS.Timeout | undefined;
  const passIn = (milliseconds: number): void => {
    clearTimeout(timer);
    if (!stopped) timer = setTimeout(pass, milliseconds);
  };
  const pass = (): Promise<void> =>
    turns.take('', async () => {
      if (!stopped) await bringInStep().catch((error) => reportOnce('', error));
      // A millisecond for each file keeps the scans of a large folder to a small share of the time.
      passIn(RESCAN_MS + copied.size);
    });

  // On Linux a recursive watch takes a handle for every file, so there the rescan finds the deeper changes.
  const watcher = watch(root, { recursive: process.platform !== 'linux' }, (_type, name) => {
    if (!join(root, name ?? '').startsWith(data)) passIn(QUIET_MS);
  });
  watcher.on('error', (error) => reportOnce('', error));
  passIn(0);

  const stop = async (): Promise<void> => {
    stopped = true;
    clearTimeout(timer);
    watcher.close();
    await turns.take('', async () => client.destroy());
  };
  return { pass, stop };
}
