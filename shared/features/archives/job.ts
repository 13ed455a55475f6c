import {
  type CompletedPart,
  CompleteMultipartUploadCommand,
  CreateMultipartUploadCommand,
  HeadObjectCommand,
  UploadPartCommand,
} from '@aws-sdk/client-s3';
import { statusOf } from '../../aws/clients.ts';
import { dataPrefixes } from '../../aws/keys.ts';
import type { JobContext, JobType, Slice } from '../../core/jobs/job.ts';
import type { Services } from '../../core/services.ts';
import { emitEvent } from '../../core/timers.ts';
import { eventFile } from '../../model/files/event.ts';
import { mapConcurrently } from '../../util/concurrency.ts';
import { derivedId } from '../../util/ids.ts';
import { nowIso } from '../../util/time.ts';
import { type ArchiveInput, type Contents, type Item, listContents } from './contents.ts';
import { type Part, type Position, packPart } from './pack.ts';
import { archiveEnd, isFolder } from './zip.ts';

interface Packing {
  uploadId: string;
  parts: CompletedPart[];
  /** The numbers of the parts for which lines of the directory are kept. */
  withLines: number[];
  next: Position;
  entries: number;
  files: number;
  skipped: number;
}

type Context = JobContext<ArchiveInput, Packing>;

function keyOf(job: string, name: string): string {
  return `${dataPrefixes.expiring}archives/${job}/${name}`;
}

function zipOf({ services, id }: Context): { Bucket: string; Key: string } {
  return { Bucket: services.data.name, Key: keyOf(id, 'archive.zip') };
}

async function readContents(services: Services, job: string): Promise<Contents> {
  return JSON.parse((await services.data.read(keyOf(job, 'contents.json'))).toString());
}

async function begin(context: Context): Promise<Slice<Packing>> {
  const { services, viewer, id, input } = context;
  const { contents, errors } = await listContents(services, viewer, input);
  await services.data.put(keyOf(id, 'contents.json'), JSON.stringify(contents));
  const { UploadId: uploadId = '' } = await services.clients
    .s3()
    .send(new CreateMultipartUploadCommand({ ...zipOf(context), ContentType: 'application/zip' }));
  const counts = { entries: 0, files: 0, skipped: errors.length };
  return {
    checkpoint: { uploadId, parts: [], withLines: [], next: { item: 0, offset: 0 }, ...counts },
    progress: { done: 0, total: contents.items.filter((item) => !isFolder(item)).length },
    errors,
  };
}

/** A file in a ZIP counts as downloaded. */
async function announce({ services, viewer, id }: Context, files: Item[]): Promise<void> {
  const records = await services.files.getMany(files.map((file) => file.id));
  await mapConcurrently([...records.values()], 25, (record) =>
    emitEvent(services, {
      id: derivedId(id, record.id),
      type: 'file.downloaded',
      at: nowIso(),
      causes: [],
      user: viewer.user,
      file: eventFile(record),
    }),
  );
}

/** The directory, which ends a ZIP, from the lines that each part has left. */
async function ending({ services, id }: Context, packing: Packing, last: Part): Promise<Buffer[]> {
  const earlier = await mapConcurrently(packing.withLines, 16, (number) =>
    services.data.read(keyOf(id, `lines-${number}`)),
  );
  const directory = Buffer.concat([...earlier, ...last.lines]);
  const count = packing.entries + last.lines.length;
  return [directory, archiveEnd({ count, size: directory.length, offset: last.next.offset })];
}

async function addPart(context: Context, packing: Packing, items: Item[]): Promise<Slice<Packing>> {
  const { services, viewer, id, progress } = context;
  const part = await packPart(services, viewer, items, packing.next);
  const PartNumber = packing.parts.length + 1;
  const isLast = part.next.item === items.length;
  const keepsLines = !isLast && part.lines.length > 0;
  if (keepsLines) await services.data.put(keyOf(id, `lines-${PartNumber}`), Buffer.concat(part.lines));
  const Body = Buffer.concat(isLast ? [...part.body, ...(await ending(context, packing, part))] : part.body);
  const { ETag } = await services.clients
    .s3()
    .send(new UploadPartCommand({ ...zipOf(context), UploadId: packing.uploadId, PartNumber, Body }));

  const files = part.packed.filter((item) => !isFolder(item));
  await announce(context, files);
  const checkpoint: Packing = {
    uploadId: packing.uploadId,
    parts: [...packing.parts, { PartNumber, ETag }],
    withLines: keepsLines ? [...packing.withLines, PartNumber] : packing.withLines,
    next: part.next,
    entries: packing.entries + part.lines.length,
    files: packing.files + files.length,
    skipped: packing.skipped + part.errors.length,
  };
  return { checkpoint, errors: part.errors, progress: { ...progress, done: checkpoint.files } };
}

async function finish(context: Context, packing: Packing, title: string): Promise<Slice<Packing>> {
  const { uploadId: UploadId, parts: Parts, files, skipped } = packing;
  const [s3, zip] = [context.services.clients.s3(), zipOf(context)];
  await s3
    .send(new CompleteMultipartUploadCommand({ ...zip, UploadId, MultipartUpload: { Parts } }))
    .catch((error) => {
      if (statusOf(error) !== 404) throw error;
      // A worker that died may have completed it.
      return s3.send(new HeadObjectCommand(zip));
    });
  return { result: { files, skipped }, download: { key: zip.Key, name: `${title}.zip` } };
}

/** Each slice writes one part of a multipart upload, so memory does not grow with the files. */
export const archiveJob: JobType<ArchiveInput, Packing> = {
  async contents({ services, viewer, input }) {
    const { contents } = await listContents(services, viewer, input);
    return { files: contents.items.map(({ id }) => id), fields: [] };
  },
  async advance(context) {
    const { services, id, checkpoint } = context;
    if (!checkpoint) return begin(context);
    const { title, items } = await readContents(services, id);
    return checkpoint.next.item < items.length
      ? addPart(context, checkpoint, items)
      : finish(context, checkpoint, title);
  },
};
