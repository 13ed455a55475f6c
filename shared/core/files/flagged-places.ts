import type { Flag } from '../../contract/values.ts';
import type { Viewer } from '../../model/access/viewer.ts';
import { placeOf } from '../../model/files/paths.ts';
import type { FileState } from '../../model/files/record.ts';
import type { Services } from '../services.ts';

type Named = NonNullable<Flag['duplicateOf']>;

/** A flag names other files by the place that they had. Those that have since left the viewer's sight get their present one. */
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
  const now = (other: Named): Named => {
    const record = records.get(other.id);
    return record && !viewer.has('read', record) ? { ...other, ...placeOf(record) } : other;
  };
  const updated = ({ candidates, duplicateOf, ...flag }: Flag): Flag => ({
    ...flag,
    ...(candidates && { candidates: candidates.map(now) }),
    ...(duplicateOf && { duplicateOf: now(duplicateOf) }),
  });
  return files.map((file) => ({ ...file, flags: file.flags?.map(updated) }));
}
