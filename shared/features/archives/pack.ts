import { buffer } from 'node:stream/consumers';
import { promisify } from 'node:util';
import { constants, crc32, deflateRaw } from 'node:zlib';
import { statusOf } from '../../aws/clients.ts';
import type { JobError } from '../../contract/jobs.ts';
import type { Services } from '../../core/services.ts';
import type { Viewer } from '../../model/access/viewer.ts';
import { MEGABYTE } from '../../util/bytes.ts';
import { mapConcurrently } from '../../util/concurrency.ts';
import { messageOf, notFound, Problem } from '../../util/errors.ts';
import { quote } from '../../util/text.ts';
import { openObject } from '../objects/objects.ts';
import type { Item } from './contents.ts';
import { directoryLine, entryFooter, entryHeader, isFolder, type Written } from './zip.ts';

/** S3 wants at least 5 MiB in every part but the last, and takes 10,000 parts. */
const PART_BYTES = 16 * MEGABYTE;
const PIECE_BYTES = 4 * MEGABYTE;
const PIECES_AT_ONCE = 24;

/** Content that shrinks to next to nothing would never fill a part. Beyond this much it is left as it is. */
const MAX_SHRUNK_BYTES = 256 * MEGABYTE;
const IS_PACKED =
  /\.(jpe?g|png|gif|webp|avif|hei[cf]|mp[34]|m4[av]|mov|webm|mkv|ogg|flac|zip|gz|7z|rar|[a-z]{3}x)$/i;

const deflate = promisify(deflateRaw);

/** Where packing goes on. */
export interface Position {
  item: number;
  /** The length of the ZIP so far. */
  offset: number;
  /** For an item that is written in part. */
  begun?: Written & { read: number };
}

/** One part of the ZIP, with the directory's lines for the items that end in it. */
export interface Part {
  body: Buffer[];
  lines: Buffer[];
  packed: Item[];
  errors: JobError[];
  next: Position;
}

interface Piece {
  item: Item;
  start: number;
  end: number;
}

type Fetched = Piece & ({ content: Buffer; deflated: Buffer } | { refusal: Problem });

/** The pieces from a position on that are fetched side by side. Together they are about a part's worth. */
function piecesFrom(items: Item[], { item: first, begun }: Position): Piece[] {
  const pieces: Piece[] = [];
  let [index, start, bytes] = [first, begun?.read ?? 0, 0];
  for (
    let item = items[index];
    item && bytes < PART_BYTES && pieces.length < PIECES_AT_ONCE;
    item = items[index]
  ) {
    const end = Math.min(item.size, start + PIECE_BYTES);
    pieces.push({ item, start, end });
    bytes += end - start;
    start = end === item.size ? 0 : end;
    if (start === 0) index++;
  }
  return pieces;
}

async function readPiece(services: Services, viewer: Viewer, { item, start, end }: Piece): Promise<Buffer> {
  if (!viewer.has('read', item)) throw notFound('such file');
  if (end === 0) return Buffer.alloc(0);
  try {
    return await buffer(
      (await openObject(services, item, { etag: item.etag, range: { start, end: end - 1 } })).body,
    );
  } catch (error) {
    // Such as an object in Glacier, or one under a key that the function may not use.
    if (![400, 403].includes(statusOf(error) ?? 0)) throw error;
    throw new Problem(422, 'unreadable', `The bucket refuses to give this file: ${messageOf(error)}`);
  }
}

/** Pieces that are deflated apart make one stream, as long as only the last is marked as the end. */
async function fetchPiece(
  services: Services,
  viewer: Viewer,
  piece: Piece,
  mayShrink: boolean,
): Promise<Fetched> {
  try {
    const content = await readPiece(services, viewer, piece);
    if (isFolder(piece.item)) return { ...piece, content, deflated: content };
    const deflated = await deflate(content, {
      level: mayShrink && !IS_PACKED.test(piece.item.name) ? 3 : 0,
      finishFlush: piece.end === piece.item.size ? constants.Z_FINISH : constants.Z_FULL_FLUSH,
    });
    return { ...piece, content, deflated };
  } catch (error) {
    if (error instanceof Problem) return { ...piece, refusal: error };
    throw error;
  }
}

function write(part: Part, bytes: Buffer): void {
  part.body.push(bytes);
  part.next.offset += bytes.length;
}

function addPiece(part: Part, { item, end }: Piece, content: Buffer, deflated: Buffer): void {
  const { offset, crc, packedSize } = part.next.begun ?? { offset: part.next.offset, crc: 0, packedSize: 0 };
  if (!part.next.begun) write(part, entryHeader(item));
  write(part, deflated);
  const written = { offset, crc: crc32(content, crc), packedSize: packedSize + deflated.length };
  part.next.begun = end < item.size ? { ...written, read: end } : undefined;
  if (part.next.begun) return;
  write(part, entryFooter(item, written));
  part.lines.push(directoryLine(item, written));
  part.packed.push(item);
  part.next.item++;
}

function skip(part: Part, { item, start }: Piece, { code, message }: Problem): void {
  if (start > 0) {
    throw new Problem(409, 'content_changed', `${quote(item.name)} changed while it was packed. Try again.`);
  }
  part.errors.push({ file: item.id, path: item.path, code, detail: message });
  part.next.item++;
}

/** Packs until a part is full or no item is left. The same position always gives the same bytes. */
export async function packPart(
  services: Services,
  viewer: Viewer,
  items: Item[],
  from: Position,
): Promise<Part> {
  const part: Part = { body: [], lines: [], packed: [], errors: [], next: { ...from } };
  let read = 0;
  while (part.next.item < items.length && part.next.offset - from.offset < PART_BYTES) {
    const mayShrink = read < MAX_SHRUNK_BYTES;
    const pieces = await mapConcurrently(piecesFrom(items, part.next), PIECES_AT_ONCE, (piece) =>
      fetchPiece(services, viewer, piece, mayShrink),
    );
    for (const piece of pieces) {
      const isOfSkippedItem = piece.item !== items[part.next.item];
      if (isOfSkippedItem) continue;
      if ('refusal' in piece) skip(part, piece, piece.refusal);
      else addPiece(part, piece, piece.content, piece.deflated);
      read += piece.end - piece.start;
    }
  }
  return part;
}
