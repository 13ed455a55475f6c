import {
  type CompletedPart,
  CompleteMultipartUploadCommand,
  CreateMultipartUploadCommand,
  HeadObjectCommand,
  PutObjectCommand,
  UploadPartCommand,
} from '@aws-sdk/client-s3';
import { statusOf } from '../../aws/clients.ts';
import { dataPrefixes } from '../../aws/keys.ts';
import type { ExportRequest } from '../../contract/sheets.ts';
import type { JobType } from '../../core/jobs/job.ts';
import type { Services } from '../../core/services.ts';
import type { Viewer } from '../../model/access/viewer.ts';
import { csvLine, entryNumberHeader } from '../../model/cells/cell-text.ts';
import { fieldTarget, partsOf } from '../../model/filter/columns.ts';
import { ask, type CsvQuery, type RowPosition } from '../search/query.ts';
import { tableQueryOf } from '../search/table.ts';

/** S3 wants at least 5 MiB in every part but the last, and takes 10,000 parts. */
const PART_BYTES = 16 * 1024 * 1024;
const ROWS_AT_ONCE = 25_000;
const ContentType = 'text/csv; charset=utf-8';

/** Without it Excel reads the file in the machine's code page. */
const BYTE_ORDER_MARK = '\uFEFF';

export type ExportInput = ExportRequest & { at: number };

export interface Upload {
  uploadId: string;
  parts: CompletedPart[];
  /** The columns of the header, which a promote must not change halfway. */
  columns: string[];
  next: RowPosition | null;
}

/** Throws if the request cannot be exported. */
export function exportPlan(viewer: Viewer, input: ExportInput): Omit<CsvQuery, 'limit'> {
  const query = tableQueryOf(viewer, input, { spread: input.rowsFrom !== undefined, now: input.at });
  const columns = query.columns.filter(({ name }) => name !== '$share' && name !== '$path');
  const field = viewer.fields.get(input.rowsFrom ?? '');
  const shown = new Set(columns.map(({ name }) => name));
  const lacksParts =
    field && !shown.has(field.key) && partsOf(fieldTarget(field)).some(({ name }) => !shown.has(name));
  // Rows that are not the whole list, in its order, must say which entry they are for an import to be harmless.
  const numbered = Boolean(query.rows?.test || query.rows?.sort.length || lacksParts);
  return { ...query, columns, numbered };
}

interface Part {
  text: string;
  rows: number;
  total: number;
  next: RowPosition | null;
}

async function readPart(services: Services, query: Omit<CsvQuery, 'limit'>, most: number): Promise<Part> {
  const part: Part = { text: '', rows: 0, total: 0, next: query.from ?? null };
  do {
    const limit = Math.min(ROWS_AT_ONCE, most - part.rows);
    const { lines, count, total, next } = await ask(services, 'csv', {
      ...query,
      from: part.next ?? undefined,
      limit,
    });
    Object.assign(part, { text: part.text + lines, rows: part.rows + count, total });
    part.next = part.rows < most ? next : null;
  } while (part.next && part.text.length < PART_BYTES);
  return part;
}

async function complete(
  services: Services,
  object: { Bucket: string; Key: string },
  { uploadId, parts }: Upload,
): Promise<void> {
  const s3 = services.clients.s3();
  try {
    await s3.send(
      new CompleteMultipartUploadCommand({
        ...object,
        UploadId: uploadId,
        MultipartUpload: { Parts: parts },
      }),
    );
  } catch (error) {
    if (statusOf(error) !== 404) throw error;
    // A worker that died may have completed it.
    await s3.send(new HeadObjectCommand(object));
  }
}

/** Each slice writes one part of a multipart upload. A small export is a single put. */
export const exportJob: JobType<ExportInput, Upload> = {
  async advance({ services, viewer, id, input, checkpoint, progress }) {
    const s3 = services.clients.s3();
    const object = { Bucket: services.data.name, Key: `${dataPrefixes.expiring}exports/${id}.csv` };
    const download = { key: object.Key, name: `export-${new Date(input.at).toISOString().slice(0, 10)}.csv` };
    if (checkpoint && !checkpoint.next) {
      await complete(services, object, checkpoint);
      return { result: { rows: progress.done }, download };
    }

    const query = exportPlan(viewer, { ...input, columns: checkpoint?.columns ?? input.columns });
    const most = input.limit ?? Number.POSITIVE_INFINITY;
    const part = await readPart(
      services,
      { ...query, from: checkpoint?.next ?? undefined },
      most - progress.done,
    );
    const done = progress.done + part.rows;
    const advanced = { done, total: part.next ? Math.max(done, Math.min(most, part.total)) : done };

    const columns = query.columns.map(({ name }) => name);
    const numbers = query.numbered ? [entryNumberHeader(input.rowsFrom ?? '')] : [];
    const header = checkpoint ? '' : BYTE_ORDER_MARK + csvLine(['share', 'path', ...columns, ...numbers]);
    const Body = Buffer.from(header + part.text);
    if (!checkpoint && !part.next) {
      await s3.send(new PutObjectCommand({ ...object, ContentType, Body }));
      return { result: { rows: done }, download, progress: advanced };
    }

    const uploadId =
      checkpoint?.uploadId ??
      (await s3.send(new CreateMultipartUploadCommand({ ...object, ContentType }))).UploadId ??
      '';
    const earlier = checkpoint?.parts ?? [];
    const PartNumber = earlier.length + 1;
    const { ETag } = await s3.send(
      new UploadPartCommand({ ...object, UploadId: uploadId, PartNumber, Body }),
    );
    return {
      checkpoint: { uploadId, parts: [...earlier, { PartNumber, ETag }], columns, next: part.next },
      progress: advanced,
    };
  },
};
