import { Readable } from 'node:stream';
import { buffer } from 'node:stream/consumers';
import { extensionOf, nameOf } from '../../model/files/paths.ts';
import type { Facts } from '../../model/files/record.ts';
import { MEGABYTE } from '../../util/bytes.ts';
import { requireSize } from './findings.ts';
import { type FileKind, kindOf, SNIFFED_BYTES } from './formats/kinds.ts';
import { limits } from './limits.ts';

/** A file's content, for extractors. */
export interface Source {
  name: string;
  size: number;
  kind: FileKind | undefined;
  /** The first bytes. */
  head(length: number): Promise<Uint8Array>;
  /** All of it, unless it is too large to hold. */
  bytes(): Promise<Uint8Array>;
  stream(): Promise<Readable>;
}

/** Opens the content, or only its first `length` bytes. */
export type Opener = (length?: number) => Promise<Readable>;

/** Up to this size a file is fetched once, whatever the extractors ask for. */
const FETCHED_AT_ONCE = 4 * MEGABYTE;

export async function sourceOf(
  { path, size, contentType }: Pick<Facts, 'path' | 'size' | 'contentType'>,
  open: Opener,
): Promise<Source> {
  let held = await buffer(await open(size > FETCHED_AT_ONCE ? SNIFFED_BYTES : undefined));
  const head = async (length: number): Promise<Uint8Array> => {
    if (held.length < Math.min(length, size)) held = await buffer(await open(length));
    return held.subarray(0, length);
  };
  return {
    name: nameOf(path),
    size,
    kind: kindOf(held, extensionOf(path), contentType),
    head,
    async bytes() {
      requireSize('The file', size, limits.documentBytes);
      return head(size);
    },
    async stream() {
      requireSize('The file', size, limits.streamedBytes);
      return held.length === size ? Readable.from([held]) : open();
    },
  };
}
