import type { Viewer } from '../access/viewer.ts';
import { NewPath } from '../contract/common.ts';
import { invalidField } from '../errors.ts';
import type { Services } from '../services.ts';
import { requireNotIgnored } from './ignore/rules.ts';
import { fitsKey } from './objects.ts';
import { isFolderPath, type Place } from './paths.ts';
import { requireWritableShare, type Share } from './shares.ts';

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
