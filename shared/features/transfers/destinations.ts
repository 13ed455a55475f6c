import { NewPath } from '../../contract/common.ts';
import type { Services } from '../../core/services.ts';
import type { Viewer } from '../../model/access/viewer.ts';
import { isFolderPath, type Place } from '../../model/files/paths.ts';
import { requireNotIgnored } from '../../model/ignore/rules.ts';
import { invalidField } from '../../util/errors.ts';
import { fitsKey } from '../objects/objects.ts';
import { requireWritableShare, type Share } from '../objects/shares.ts';

export function requireFitsKey(share: Share, path: string): void {
  if (!fitsKey(share, path))
    throw invalidField('path', 'too_long', "With the share's prefix it is over 1,024 bytes.");
}

/** The share of a place at which the viewer may create a file or a folder. */
export function requireDestination(
  services: Services,
  viewer: Viewer,
  place: Place,
  kind: 'file' | 'folder',
): Share {
  const [issue] = NewPath.safeParse(place.path).error?.issues ?? [];
  if (issue) throw invalidField('path', 'invalid_path', issue.message);
  if (isFolderPath(place.path) !== (kind === 'folder') || place.path === '') {
    const detail =
      kind === 'file' ? "A file's path ends in its name." : 'A folder\'s path is a name and ends in "/".';
    throw invalidField('path', 'invalid_path', detail);
  }
  viewer.requireAt('write', place);
  const share = requireWritableShare(services, viewer.config, place.share);
  requireFitsKey(share, place.path);
  requireNotIgnored(viewer.config, place);
  return share;
}
