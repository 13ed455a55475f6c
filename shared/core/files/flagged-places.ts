import type { Flag } from '../../contract/values.ts';
import type { Viewer } from '../../model/access/viewer.ts';
import { parentOf } from '../../model/files/paths.ts';
import type { FileState } from '../../model/files/record.ts';
import type { Services } from '../services.ts';

type Named = NonNullable<Flag['duplicateOf']>;

/** A flag names other files by the place that they had. This leaves out those that have since left the viewer's sight. */
export async function withFlaggedPlacesNow(
  services: Services,
  viewer: Viewer,
  files: FileState[],
): Promise<FileState[]> {
  const named = files.flatMap(({ flags = [] }) =>
    flags.flatMap(({ candidates = [], duplicateOf = [] }) => candidates.concat(duplicateOf)),
  );
  if (viewer.admin || named.length === 0) return files;
  const records = await services.files.getMany(named.map(({ id }) => id));
  // A file that has no record was deleted, so its folder decides.
  const isInSight = ({ id, share, path }: Named): boolean =>
    viewer.has('read', records.get(id) ?? { share, path: parentOf(path) });
  const judged = (flag: Flag): Flag[] => {
    if (flag.duplicateOf && !isInSight(flag.duplicateOf)) return [];
    return [flag.candidates ? { ...flag, candidates: flag.candidates.filter(isInSight) } : flag];
  };
  return files.map((file) => ({ ...file, flags: file.flags?.flatMap(judged) }));
}
