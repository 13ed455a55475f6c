import type { Services } from '../../core/services.ts';
import type { Viewer } from '../../model/access/viewer.ts';
import { isWithin, type Place } from '../../model/files/paths.ts';
import type { FileRecord } from '../../model/files/record.ts';
import { chunks } from '../../util/collections.ts';
import { compareText } from '../../util/text.ts';
import { occupantOf } from '../ingest/records/pointers.ts';

/**
 * For a folder that the viewer may not read: the children that their grants name or lead through, in the
 * order of their names. It reads no other child, however many there are.
 */
export async function* grantedChildren(
  services: Services,
  viewer: Viewer,
  folder: Place,
  { after = '', pageSize }: { after?: string; pageSize: number },
): AsyncGenerator<FileRecord> {
  const names = viewer.grants
    .filter(({ share, path }) => share === folder.share && isWithin(path, folder.path))
    .map(({ path }) => path.slice(folder.path.length).replace(/\/.*/s, '/'))
    .filter((name) => compareText(name, after) > 0);
  for (const page of chunks([...new Set(names)].sort(compareText), pageSize)) {
    const occupants = await Promise.all(
      page.map((name) => occupantOf(services, { share: folder.share, path: `${folder.path}${name}` })),
    );
    yield* occupants.flatMap(({ record }) => record ?? []);
  }
}
