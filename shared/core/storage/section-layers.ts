import type { Blobs } from '../../aws/blobs.ts';
import { isPlainObject, own } from '../../util/collections.ts';

/**
 * Where a section is stored: the key of one blob, or of a blob and then of patches to it, oldest first.
 * Without patches, each change of a grant would write every grant again.
 */
export type Layers = string | string[];

/** Items by key. `null` removes one. */
type Patch = Record<string, unknown>;

/** A section with fewer items is always written whole. */
const MIN_PATCHED_ITEMS = 32;

function sizeOf(items: object): number {
  return Object.keys(items).length;
}

/** An edit keeps the identity of the items that it leaves alone. */
function patchBetween(before: Patch, after: Patch): Patch {
  const changed = Object.entries(after).filter(([key, item]) => own(before, key) !== item);
  const removed = Object.keys(before).filter((key) => !Object.hasOwn(after, key));
  return Object.fromEntries([...changed, ...removed.map((key) => [key, null])]);
}

export async function readLayers(blobs: Blobs, layers: Layers): Promise<unknown> {
  if (typeof layers === 'string') return blobs.get(layers);
  const merged: Patch = Object.assign({}, ...(await Promise.all(layers.map((key) => blobs.get<Patch>(key)))));
  return Object.fromEntries(Object.entries(merged).filter(([, item]) => item !== null));
}

/** Patches merge as they reach each other's size. So there are few, and an item is written a few times at most. */
export async function writeLayers(
  blobs: Blobs,
  layers: Layers | undefined,
  before: unknown,
  after: unknown,
): Promise<Layers> {
  const isLarge = isPlainObject(before) && isPlainObject(after) && sizeOf(after) >= MIN_PATCHED_ITEMS;
  if (layers === undefined || !isLarge || Object.values(after).includes(null)) return blobs.put(after);

  const kept = [layers].flat();
  let patch = patchBetween(before, after);
  while (kept.length > 1) {
    const earlier = await blobs.get<Patch>(kept.at(-1) as string);
    if (sizeOf(earlier) >= 2 * sizeOf(patch)) break;
    patch = { ...earlier, ...patch };
    kept.pop();
  }
  return sizeOf(patch) * 2 >= sizeOf(after) ? blobs.put(after) : [...kept, await blobs.put(patch)];
}
