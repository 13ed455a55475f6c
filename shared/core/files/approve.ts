import type { Viewer } from '../../model/access/viewer.ts';
import type { Accepted, Plan } from '../../model/changes/plan.ts';
import { acceptedFrom } from '../../model/changes/plan.ts';
import { portableOrigins } from '../../model/changes/vouching.ts';
import type { Author, FileState } from '../../model/files/record.ts';
import { sameValue, type Value } from '../../model/values/value.ts';
import { own } from '../../util/collections.ts';
import type { Services } from '../services.ts';
import { decide } from './hooks.ts';

/** The changes of values that were approved before an object was touched, to be stored once it has been. */
export interface Approval {
  values: Accepted;
  /** What those fields held then. The approval was for changing exactly that. */
  replaces: Record<string, Value | null>;
}

/** Puts a plan through the write path's checks, which may refuse it, and stores no file. */
export async function approve(
  services: Services,
  viewer: Viewer,
  author: Author,
  before: FileState,
  plan: Plan,
): Promise<Approval> {
  const { file, change, images } = await decide({ services, viewer, author, before, plan });
  for (const image of images.values()) await services.blobs.put(image);
  const previous = change?.previous ?? {};
  const keys = Object.keys(previous).filter(
    (key) => !key.startsWith('$') && own(file.origins, key)?.source !== 'default',
  );
  const replaces = Object.fromEntries(keys.map((key) => [key, own(previous, key) ?? null]));
  return { values: acceptedFrom(file, keys), replaces };
}

/** The approved values, but for fields that someone has set since. */
export function stillApproved({ values, replaces }: Approval, file: FileState): Accepted {
  const untouched = (key: string): boolean =>
    own(file.fields, key) === undefined || sameValue(own(file.fields, key), own(replaces, key));
  return Object.fromEntries(Object.entries(values).filter(([key]) => untouched(key)));
}

/** All of a file's values with their origins, for its copy. */
export function valuesOf(file: FileState): Accepted {
  const origins = portableOrigins(file);
  const entries = Object.entries(file.fields).flatMap(([key, value]) => {
    const origin = own(origins, key);
    return origin ? [[key, { value, origin }]] : [];
  });
  return Object.fromEntries(entries);
}
