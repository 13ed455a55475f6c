import { openObject } from '../files/objects.ts';
import type { FileState } from '../files/record.ts';
import type { Services } from '../services.ts';
import { type Source, sourceOf } from './source.ts';

/** Exactly the content that the record describes. If the bucket has moved on, this is a 404. */
export function openSource(services: Services, file: FileState): Promise<Source> {
  return sourceOf(file, async (length) => {
    const range = length === undefined ? undefined : { start: 0, end: length - 1 };
    return (await openObject(services, file, { etag: file.etag, range })).body;
  });
}
