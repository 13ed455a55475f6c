import { type Partition, partition } from '../../../aws/keys.ts';
import type { Services } from '../../../core/services.ts';
import { isWithin, nameOf, type Place, parentOf } from '../../../model/files/paths.ts';
import type { FileState } from '../../../model/files/record.ts';
import { derivedId } from '../../../util/ids.ts';
import { HOUR } from '../../../util/time.ts';

/** That another tool has put one of a folder's files at the same place in another folder. */
export interface MovedOut {
  file: string;
  to: Place;
}

const KEPT_MS = 6 * HOUR;

export function movedOutOf({ share, path }: Place): Partition<MovedOut> {
  return partition('moved-out', share, derivedId(path));
}

/** Notes each rename of a folder that a file's move, or the copy that begins it, could be a part of. */
export function noteMovedOut(services: Services, file: FileState, place: Place): Promise<void> {
  const entries = [];
  let [from, to] = [file.path, place.path];
  while (nameOf(from) === nameOf(to)) {
    [from, to] = [parentOf(from), parentOf(to)];
    const isNested = file.share === place.share && (isWithin(from, to) || isWithin(to, from));
    if (from === '' || to === '' || isNested) break;
    const key = movedOutOf({ share: file.share, path: from }).key(`${derivedId(place.share, to)}#${file.id}`);
    entries.push({
      key,
      value: { file: file.id, to: { share: place.share, path: to } },
      expiresAt: Date.now() + KEPT_MS,
    });
  }
  return services.state.putMany(entries);
}
