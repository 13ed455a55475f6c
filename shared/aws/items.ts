import { type AttributeValue, BatchGetItemCommand, type DynamoDBClient } from '@aws-sdk/client-dynamodb';
import { chunks } from '../util/collections.ts';
import { AGAIN, mapConcurrently, retrying } from '../util/concurrency.ts';
import type { Blobs, Lifetime } from './blobs.ts';
import { FORMAT, requireKnownFormat } from './keys.ts';
import { TTL_ATTRIBUTE } from './topology/resources.ts';

export type Item = Record<string, AttributeValue>;

const MAX_ITEM_BYTES = 31 * 1024;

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
  const item: Item = { format: { N: String(FORMAT) }, data: { S: json } };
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
    json = item.data?.S ?? '';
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

/** Reads the live items among distinct keys, in no order. */
export async function batchGet(client: DynamoDBClient, table: string, keys: Item[]): Promise<Item[]> {
  const pages = await mapConcurrently(chunks(keys, 100), 4, (page) => {
    const found: Item[] = [];
    let remaining = page;
    return retrying(table, async () => {
      const { Responses, UnprocessedKeys } = await client.send(
        new BatchGetItemCommand({ RequestItems: { [table]: { Keys: remaining, ConsistentRead: true } } }),
      );
      found.push(...(Responses?.[table] ?? []));
      remaining = UnprocessedKeys?.[table]?.Keys ?? [];
      return remaining.length > 0 ? AGAIN : found;
    });
  });
  return pages.flat().filter(isLive);
}
