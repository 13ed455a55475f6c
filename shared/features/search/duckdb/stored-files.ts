/** Large files between the function's disk and the data bucket, without ever being whole in memory. */

import { createReadStream, createWriteStream } from 'node:fs';
import { stat, writeFile } from 'node:fs/promises';
import { buffer } from 'node:stream/consumers';
import { pipeline } from 'node:stream/promises';
import { promisify } from 'node:util';
import { createZstdDecompress, zstdCompress } from 'node:zlib';
import type { Services } from '../../../core/services.ts';
import { MEGABYTE } from '../../../util/bytes.ts';
import { mapConcurrently } from '../../../util/concurrency.ts';
import type { PackedFile } from '../snapshots.ts';
import { uploadStream } from '../uploads.ts';

const PART_BYTES = 8 * MEGABYTE;

/** One connection to S3 does not fill a function's network. */
const PARTS_AT_ONCE = 4;
const CHUNK_BYTES = MEGABYTE / 4;

function partsOf({ key, bytes, partBytes }: PackedFile): { key: string; start: number }[] {
  const length = Math.ceil(bytes / partBytes);
  return Array.from({ length }, (_, number) => ({ key: `${key}.${number}.zst`, start: number * partBytes }));
}

export async function putPacked(services: Services, file: string, key: string): Promise<PackedFile> {
  const packed = { key, bytes: (await stat(file)).size, partBytes: PART_BYTES };
  await mapConcurrently(partsOf(packed), PARTS_AT_ONCE, async (part) => {
    const plain = await buffer(
      createReadStream(file, { start: part.start, end: part.start + PART_BYTES - 1 }),
    );
    await services.data.put(part.key, await promisify(zstdCompress)(plain));
  });
  return packed;
}

export async function fetchPacked(services: Services, packed: PackedFile, file: string): Promise<void> {
  await writeFile(file, '');
  await mapConcurrently(partsOf(packed), PARTS_AT_ONCE, async ({ key, start }) =>
    pipeline(
      await services.data.stream(key),
      createZstdDecompress({ chunkSize: CHUNK_BYTES }),
      createWriteStream(file, { flags: 'r+', start, highWaterMark: 4 * CHUNK_BYTES }),
    ),
  );
}

export function putWhole(services: Services, file: string, key: string): Promise<void> {
  return uploadStream(services, key, createReadStream(file));
}

export async function fetchWhole(services: Services, key: string, file: string): Promise<void> {
  await pipeline(await services.data.stream(key), createWriteStream(file));
}
