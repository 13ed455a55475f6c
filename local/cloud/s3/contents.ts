import { createHash, randomUUID } from 'node:crypto';
import { closeSync, createReadStream, mkdirSync, openSync, renameSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import type { Readable } from 'node:stream';

/** The bytes of an object or a part, in a file of their own. */
export interface Content {
  file: string;
  size: number;
  etag: string;
}

/** Streams bytes to and from disk. They are written in the temporary folder, which a start empties. */
export class Contents {
  readonly #kept: string;
  readonly #temporary: string;

  constructor(folder: string) {
    this.#kept = join(folder, 'objects');
    this.#temporary = join(folder, 'tmp');
    mkdirSync(this.#kept, { recursive: true });
  }

  async write(source: AsyncIterable<Buffer>): Promise<Content> {
    const file = randomUUID();
    const path = join(this.#temporary, file);
    const md5 = createHash('md5');
    let size = 0;
    // Writing to the system's cache takes less time than a trip to another thread would.
    const descriptor = openSync(path, 'w');
    try {
      for await (const chunk of source) {
        md5.update(chunk);
        size += chunk.length;
        writeFileSync(descriptor, chunk);
      }
    } catch (error) {
      rmSync(path, { force: true });
      throw error;
    } finally {
      closeSync(descriptor);
    }
    renameSync(path, join(this.#kept, file));
    return { file, size, etag: md5.digest('hex') };
  }

  /** Opens the file at once, so that a delete which follows does not cut the reader off. */
  read(file: string, range: { start?: number; end?: number } = {}): Readable {
    return createReadStream('', { ...range, fd: openSync(join(this.#kept, file), 'r') });
  }

  delete(file: string | null): void {
    if (file) rmSync(join(this.#kept, file), { force: true });
  }
}
