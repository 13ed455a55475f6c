import type { Services } from '../../core/services.ts';
import type { FileState } from '../../model/files/record.ts';
import { openObject } from '../objects/objects.ts';
import { type Source, sourceOf } from './source.ts';

/** Exactly the content that the record describes. If the bucket has moved on, this is a 404. */
export function openSource(services: Services, file: FileState): Promise<Source> {
  return sourceOf(file, async (length) => {
    const range = length === undefined ? undefined : { start: 0, end: length - 1 };
    return (await openObject(services, file, { etag: file.etag, range })).body;
  });
}
