import { approve } from '../../core/files/approve.ts';
import type { Services } from '../../core/services.ts';
import type { Viewer } from '../../model/access/viewer.ts';
import { type Place, placeOf } from '../../model/files/paths.ts';
import type { Author, FileState, StoredObject } from '../../model/files/record.ts';
import { Problem } from '../../util/errors.ts';
import { quote } from '../../util/text.ts';
import { headObject } from '../objects/objects.ts';
import { findShare } from '../objects/shares.ts';
import { requireDestination } from './destinations.ts';
import { settledFile, transferId } from './one-file/begin.ts';
import { planRestore } from './one-file/commit.ts';
import { startTransfer } from './one-file/run.ts';
import { contentGone, sourceChanged } from './one-file/verified-copy.ts';

export interface RestoreRequest {
  kind: 'restore' | 'revert';
  file: FileState;
  /** The old version to copy. */
  content: StoredObject | undefined;
  to: Place;
}

export function pathTaken({ path }: Place): Problem {
  return new Problem(409, 'destination_exists', `${quote(path)} is taken. Restore it under another path.`);
}

/** Checks that an old version can be copied to a path for a file, and stores the transfer that does it. */
export async function beginRestore(
  services: Services,
  viewer: Viewer,
  author: Author,
  { kind, file, content, to }: RestoreRequest,
  deadline: number,
): Promise<void> {
  requireDestination(services, viewer, to, 'file');
  const share = content && findShare(services, viewer.config, content.share);
  if (!content || !share) throw contentGone();
  const [occupant, object] = await Promise.all([
    settledFile(services, to, deadline),
    headObject(services, share, content.path, content.objectVersion),
  ]);
  if (kind === 'restore' && occupant) throw pathTaken(to);
  if (kind === 'revert' && occupant?.id !== file.id) throw sourceChanged(to);
  // While versioning is suspended, each new object takes over the id "null".
  if (!object || object.facts.etag !== content.etag) throw contentGone();

  await startTransfer(
    services,
    {
      id: transferId(author, kind, file.id),
      kind,
      author,
      file: file.id,
      from: placeOf(content),
      object: { ...object.facts, objectVersion: content.objectVersion },
      to: { ...placeOf(to), replaces: occupant?.etag },
      approval: await approve(services, viewer, author, file, planRestore(kind, to, object.facts)),
    },
    deadline,
  );
}
