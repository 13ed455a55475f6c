import { LRUCache } from 'lru-cache';
import { isPlainObject, jsonBytes } from '../util/collections.ts';
import { sha256 } from '../util/ids.ts';
import { HOUR } from '../util/time.ts';
import type { DataBucket } from './data-bucket.ts';
import { dataPrefixes } from './keys.ts';

/** A part of a document that lives in the data bucket. The document holds `null` in its place. */
export interface Spilled {
  at: string[];
  key: string;
}

export interface Packed {
  json: string;
  spilled: Spilled[];
}

export type Lifetime = 'lasting' | 'expiring';

const CACHE_BYTES = 32 * 1024 * 1024;
const MIN_PART_BYTES = 2048;

/** Immutable JSON in the data bucket, named by its content. */
export class Blobs {
  readonly #bucket: DataBucket;
  readonly #contents = new LRUCache<string, string>({
    maxSize: CACHE_BYTES,
    sizeCalculation: (json) => json.length,
  });
  // Forgetting matters: writing an expiring blob again is what renews it.
  readonly #written = new LRUCache<string, true>({ max: 10_000, ttl: HOUR });

  constructor(bucket: DataBucket) {
    this.#bucket = bucket;
  }

  async put(value: unknown, lifetime: Lifetime = 'lasting'): Promise<string> {
    const json = JSON.stringify(value);
    const key = `${lifetime === 'lasting' ? dataPrefixes.blobs : dataPrefixes.expiring}${sha256(json)}`;
    if (!this.#written.has(key)) {
      await this.#bucket.put(key, json);
      this.#written.set(key, true);
      this.#contents.set(key, json);
    }
    return key;
  }

  async get<T>(key: string): Promise<T> {
    let json = this.#contents.get(key);
    if (json === undefined) {
      json = (await this.#bucket.read(key)).toString();
      this.#contents.set(key, json);
      if (key.startsWith(dataPrefixes.blobs)) this.#written.set(key, true);
    }
    return JSON.parse(json);
  }

  /** Moves a document's largest parts out until the rest is within `maxBytes`. */
  async pack(document: unknown, maxBytes: number, lifetime: Lifetime = 'lasting'): Promise<Packed> {
    let json = JSON.stringify(document);
    const spilled: Spilled[] = [];
    if (Buffer.byteLength(json) <= maxBytes) return { json, spilled };

    const holder = { document: JSON.parse(json) };
    while (Buffer.byteLength(json) + jsonBytes(spilled) > maxBytes) {
      // Past a point the references themselves are the weight, and then the whole document goes.
      if (jsonBytes(spilled) > maxBytes / 2) {
        return { json: 'null', spilled: [{ at: [], key: await this.put(document, lifetime) }] };
      }
      const at = largestPart(holder.document);
      spilled.push({ at, key: await this.put(swap(holder, at, null), lifetime) });
      json = JSON.stringify(holder.document);
    }
    return { json, spilled };
  }

  async unpack<T>({ json, spilled }: Packed): Promise<T> {
    const holder = { document: JSON.parse(json) };
    const parts = await Promise.all(spilled.map(async ({ at, key }) => ({ at, part: await this.get(key) })));
    for (const { at, part } of parts.reverse()) swap(holder, at, part);
    return holder.document;
  }
}

/** The path to the deepest part worth a trip to S3, so that a value which stays keeps its hash. */
function largestPart(value: unknown): string[] {
  if (!isPlainObject(value)) return [];
  let largest: string | undefined;
  let most = MIN_PART_BYTES;
  for (const [key, part] of Object.entries(value)) {
    const bytes = jsonBytes(part);
    if (bytes > most) [largest, most] = [key, bytes];
  }
  return largest === undefined ? [] : [largest, ...largestPart(value[largest])];
}

/** Puts `part` at a path in the document, and answers what was there. */
function swap(holder: { document: unknown }, at: string[], part: unknown): unknown {
  let parent: Record<string, unknown> = holder;
  let key = 'document';
  for (const step of at) {
    parent = parent[key] as Record<string, unknown>;
    key = step;
  }
  const previous = parent[key];
  parent[key] = part;
  return previous;
}
