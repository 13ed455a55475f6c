import * as z from 'zod';
import { jsonBytes } from './collections.ts';
import { refused } from './errors.ts';

export interface Page<T> {
  items: T[];
  nextCursor: string | null;
}

export interface PageRequest {
  limit: number;
  cursor?: string;
}

/** Lambda answers at most 6 MB, and the body is escaped once more inside that answer. */
export const MAX_PAGE_BYTES = 4 * 1024 * 1024;

/** The position of a list that is ordered by a sort key. */
export const TextCursor = z
  .string()
  .min(1)
  .refine((text) => Buffer.byteLength(text) <= 1024);

export function encodeCursor(position: unknown): string {
  return Buffer.from(JSON.stringify(position)).toString('base64url');
}

export function decodeCursor<T>(cursor: string | undefined, shape: z.ZodType<T>): T | undefined {
  if (cursor === undefined) return undefined;
  try {
    return shape.parse(JSON.parse(Buffer.from(cursor, 'base64url').toString()));
  } catch {
    const detail = 'Pass the nextCursor of the previous page, unchanged and with the same query.';
    throw refused(400, 'invalid_cursor', [{ field: 'cursor', code: 'invalid_cursor', detail }]);
  }
}

/** How many of the items fit a page. The first one always does. */
export function countFitting(items: readonly unknown[]): number {
  // Escaped, a character takes at most three bytes.
  if (3 * JSON.stringify(items).length <= MAX_PAGE_BYTES) return items.length;
  let bytes = 0;
  const tooFar = items.findIndex((item) => {
    bytes += jsonBytes(JSON.stringify(item));
    return bytes > MAX_PAGE_BYTES;
  });
  return tooFar === -1 ? items.length : Math.max(1, tooFar);
}

/** Makes a page from up to `limit + 1` items: the extra one shows that there is more. */
export function toPage<T>(found: T[], limit: number, positionOf: (item: T) => unknown): Page<T> {
  const items = found.slice(0, countFitting(found.slice(0, limit)));
  const last = items.at(-1);
  const more = found.length > items.length && last !== undefined;
  return { items, nextCursor: more ? encodeCursor(positionOf(last)) : null };
}
