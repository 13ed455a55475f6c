import * as z from 'zod';
import type { Services } from '../services.ts';
import { pruneFolders } from './folders.ts';
import { fitsKey } from './objects.ts';
import { reconcile } from './reconcile.ts';
import { sharesOf } from './shares.ts';

const ObjectEvent = z.object({
  detail: z.object({ bucket: z.object({ name: z.string() }), object: z.object({ key: z.string() }) }),
});

/** AWS does not document whether keys in these events are form-encoded, so both readings are tried. */
function spellingsOf(key: string): string[] {
  try {
    return [...new Set([key, decodeURIComponent(key.replaceAll('+', ' '))])];
  } catch {
    return [key];
  }
}

/** An object event is only a hint to look at a key. What it says about the object is not used. */
export async function ingestObjectEvent(services: Services, message: unknown): Promise<void> {
  const { bucket, object } = ObjectEvent.parse(message).detail;
  const shares = sharesOf(services, await services.config.current());
  for (const key of spellingsOf(object.key)) {
    const share = shares.find(({ bucket: name, prefix }) => name === bucket.name && key.startsWith(prefix));
    const path = key.slice(share?.prefix.length);
    if (!share || !fitsKey(share, path)) continue;
    if (!(await reconcile(services, share, path))) await pruneFolders(services, share, path);
  }
}
