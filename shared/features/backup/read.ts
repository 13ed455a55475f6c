import * as z from 'zod';
import { dataPrefixes } from '../../aws/keys.ts';
import type { BackupEntry, Extracted, FileEntry } from '../../contract/backup.ts';
import type { Services } from '../../core/services.ts';
import type { FileRecord } from '../../model/files/record.ts';
import { chunks, jsonBytes } from '../../util/collections.ts';
import { mapConcurrently } from '../../util/concurrency.ts';
import { decodeCursor, encodeCursor, type Page, TextCursor } from '../../util/pages.ts';
import { SECOND } from '../../util/time.ts';
import { type BackedUpComment, commentsToBackUp } from '../comments/backup.ts';
import { extractedFrom } from '../extraction/backup.ts';
import { trailOf } from '../versions/trail.ts';
import { versionsAfter } from './history.ts';

const FILES_AT_ONCE = 300;
const TEXTS_AT_ONCE = 16;
const PATIENCE_MS = 5 * SECOND;
const PAGE_BYTES = 2 * 1024 * 1024;

/** `after` is the last file that is complete. Of the file `within`, history has been given up to `version`, and the thread up to `comment`. */
const Position = z.object({
  after: z.string().min(1).max(100).optional(),
  within: z.object({ file: z.string(), version: z.int().min(0), comment: TextCursor.optional() }).optional(),
});

/** Entries that go onto a page together, and where the backup goes on after them. */
interface Step {
  entries: BackupEntry[];
  position: z.output<typeof Position>;
}

/** What is fetched ahead for a file. */
interface Belongings {
  extracted: Extracted | undefined;
  firstComments: BackedUpComment[];
}

async function imagesIn(services: Services, content: unknown): Promise<BackupEntry[]> {
  const ids = new Set(
    Array.from(JSON.stringify(content).matchAll(/\{"image":"([0-9a-f]{64})","by":/g), ([, id]) => id),
  );
  const images = await mapConcurrently([...ids], 4, (id) =>
    services.blobs.get<string>(`${dataPrefixes.blobs}${id}`),
  );
  return images.map((dataUrl) => ({ type: 'image', dataUrl }));
}

async function* commentSteps(
  services: Services,
  { id, version }: FileRecord,
  first: BackedUpComment[],
  from: Step['position'],
): AsyncGenerator<Step> {
  const after = from.within?.file === id ? from.within.comment : undefined;
  let comments = after === undefined ? first : await commentsToBackUp(services, id, after);
  while (comments.length > 0) {
    for (const { entry, position } of comments)
      yield { entries: [entry], position: { ...from, within: { file: id, version, comment: position } } };
    comments = await commentsToBackUp(services, id, comments.at(-1)?.position);
  }
}

/** What the trash and a file's versions need, where the backup is restored over the same bucket. */
async function contentsOf(services: Services, record: FileRecord): Promise<Partial<FileEntry>> {
  const { id, kind, version, deletedAt, etag, objectVersion, keptUntil } = record;
  const stored = kind === 'file' && version > 1 ? await services.state.query(trailOf(id)) : [];
  const trail = stored.length > 0 ? stored.map(({ value }) => value) : undefined;
  return { trail, etag, ...(deletedAt && { objectVersion, keptUntil }) };
}

async function* stepsFor(
  services: Services,
  record: FileRecord,
  { extracted, firstComments }: Belongings,
  from: Step['position'],
  deadline: number,
): AsyncGenerator<Step> {
  const {
    id,
    version: latest,
    share,
    path,
    size,
    contentType,
    modifiedAt,
    deletedAt,
    fields,
    origins,
    attributes,
    flags,
  } = record;
  let version = from.within?.file === id ? from.within.version : 0;
  while (version < latest) {
    for (const change of await versionsAfter(services, record, version, deadline)) {
      // Every signature that a file has or had was new in some change.
      const images = await imagesIn(services, change.changes);
      version = change.version;
      yield {
        entries: [...images, { type: 'history', file: id, ...change } as BackupEntry],
        position: { ...from, within: { file: id, version } },
      };
    }
  }
  yield* commentSteps(services, record, firstComments, from);
  const facts = {
    share,
    path,
    size,
    contentType,
    modifiedAt,
    deletedAt,
    flags,
    ...(await contentsOf(services, record)),
  };
  yield {
    entries: [{ type: 'file', id, version: latest, ...facts, fields, origins, attributes, extracted }],
    position: { after: id },
  };
}

/** Fetches a few files ahead. A page may end after any of them, and texts are large. */
async function* withBelongings(
  services: Services,
  records: FileRecord[],
): AsyncGenerator<[FileRecord, Belongings]> {
  for (const some of chunks(records, TEXTS_AT_ONCE)) {
    yield* await Promise.all(
      some.map(async (record): Promise<[FileRecord, Belongings]> => {
        const [extracted, firstComments] = await Promise.all([
          extractedFrom(services, record),
          commentsToBackUp(services, record.id),
        ]);
        return [record, { extracted, firstComments }];
      }),
    );
  }
}

/** Each file is whole as of the moment it is read. The backup as a whole is not of one moment. */
export async function readBackup(services: Services, cursor: string | undefined): Promise<Page<BackupEntry>> {
  let position = decodeCursor(cursor, Position) ?? {};
  const { records, next } = await services.files.scan(position.after, FILES_AT_ONCE);
  const deadline = Date.now() + PATIENCE_MS;

  const items: BackupEntry[] = [];
  let bytes = 0;
  for await (const [record, belongings] of withBelongings(services, records)) {
    for await (const step of stepsFor(services, record, belongings, position, deadline)) {
      bytes += jsonBytes(step.entries);
      if (bytes > PAGE_BYTES && items.length > 0) return { items, nextCursor: encodeCursor(position) };
      items.push(...step.entries);
      position = step.position;
    }
  }
  return { items, nextCursor: next === undefined ? null : encodeCursor({ after: next }) };
}
