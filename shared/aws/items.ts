import { deflateRawSync, inflateRawSync } from 'node:zlib';
import type { AttributeValue } from '@aws-sdk/client-dynamodb';
import type { Blobs, Lifetime } from './blobs.ts';
import { FORMAT, requireKnownFormat } from './keys.ts';
import { TTL_ATTRIBUTE } from './topology/resources.ts';

export type Item = Record<string, AttributeValue>;

const MAX_ITEM_BYTES = 31 * 1024;

/** A write is billed by the kilobyte. Content that fits one beside its keys gains nothing by being deflated. */
const MAX_PLAIN_BYTES = 900;

function toAttribute(json: string): AttributeValue {
  return Buffer.byteLength(json) <= MAX_PLAIN_BYTES ? { S: json } : { B: deflateRawSync(json) };
}

function fromAttribute({ S: plain = '', B: deflated }: Partial<AttributeValue> = {}): string {
  if (deflated === undefined) return plain;
  // The SDK gives bytes, and a stream's record gives base64.
  return inflateRawSync(typeof deflated === 'string' ? Buffer.from(deflated, 'base64') : deflated).toString();
}

/**
 * Both tables hold their content as one JSON attribute. Items are only read and written whole, and JSON
 * keeps numbers, empty strings and deep values exactly as they are.
 */
export async function encodeContent(
  blobs: Blobs,
  content: unknown,
  { expiresAt, lifetime }: { expiresAt?: number; lifetime?: Lifetime },
): Promise<Item> {
  const { json, spilled } = await blobs.pack(content, MAX_ITEM_BYTES, lifetime);
  const item: Item = { format: { N: String(FORMAT) }, data: toAttribute(json) };
  if (spilled.length > 0) item.spilled = { S: JSON.stringify(spilled) };
  if (expiresAt !== undefined) item[TTL_ATTRIBUTE] = { N: String(Math.ceil(expiresAt / 1000)) };
  return item;
}

/** The item is not one that this release wrote. Reading it again will not help. */
export class UndecodableItem extends Error {
  override name = 'UndecodableItem';
}

export async function decodeContent<T>(blobs: Blobs, item: Item): Promise<T> {
  let spilled: [];
  let json: string;
  try {
    requireKnownFormat(Number(item.format?.N), 'An item');
    json = fromAttribute(item.data);
    spilled = JSON.parse(item.spilled?.S ?? '[]');
    if (spilled.length === 0) return JSON.parse(json);
  } catch (cause) {
    throw new UndecodableItem('An item cannot be decoded.', { cause });
  }
  return blobs.unpack({ json, spilled });
}

/** TTL may take days to remove an item, so readers leave out the expired ones themselves. */
export function isLive(item: Item | undefined): item is Item {
  const expiresAt = item?.[TTL_ATTRIBUTE]?.N;
  return item !== undefined && (expiresAt === undefined || Number(expiresAt) * 1000 > Date.now());
}
