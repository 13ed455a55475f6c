import { PutObjectCommand } from '@aws-sdk/client-s3';
import { singleItem } from '../../../aws/keys.ts';
import { approve } from '../../../core/files/approve.ts';
import type { Services } from '../../../core/services.ts';
import { viewerOf } from '../../../model/access/viewer.ts';
import type { Plan } from '../../../model/changes/plan.ts';
import { SYSTEM } from '../../../model/files/caller.ts';
import { type Place, placeOf } from '../../../model/files/paths.ts';
import { type Author, blankFile, type FileState, stateOf } from '../../../model/files/record.ts';
import { AGAIN, retrying } from '../../../util/concurrency.ts';
import { derivedId, randomId } from '../../../util/ids.ts';
import { DAY } from '../../../util/time.ts';
import { createFolder, reconcileFolder } from '../../ingest/records/folders.ts';
import { occupantOf } from '../../ingest/records/pointers.ts';
import { clientFor } from '../../objects/clients.ts';
import { objectAt } from '../../objects/objects.ts';
import type { Share } from '../../objects/shares.ts';
import { requireDestination } from '../destinations.ts';

const KEPT_MS = 30 * DAY;

/** The empty object by which S3's console and other tools know a folder that holds nothing. */
export async function putMarker(services: Services, share: Share, path: string): Promise<void> {
  const client = await clientFor(services, share);
  await client.send(new PutObjectCommand({ ...objectAt(share, path), Body: '', ContentLength: 0 }));
}

/** The folder at a place, which is written with this author and plan if there is none. */
export function ensureFolder(
  services: Services,
  share: Share,
  place: Place,
  author: Author,
  plan: Plan,
): Promise<FileState> {
  return retrying('this folder', async () => {
    const occupant = await occupantOf(services, place);
    if (occupant.record) return stateOf(occupant.record);
    if (occupant.arriving) await reconcileFolder(services, share, place.path);
    else await createFolder(services, share, occupant, { ...author, caller: SYSTEM }, plan);
    return AGAIN;
  });
}

/** Makes a folder and those above it. If it exists already, that one is the answer. */
export async function makeFolder(services: Services, author: Author, target: Place): Promise<FileState> {
  const place = placeOf(target);
  const viewer = viewerOf(await services.config.current(), author.caller);
  const share = requireDestination(services, viewer, place, 'folder');
  const receipt = singleItem<string>('folder-made', derivedId(author.operation.id, place.share, place.path));
  const made = author.operation.durable ? await services.state.get(receipt) : undefined;
  const earlier = made && (await services.files.get(made.value));
  if (earlier) return stateOf(earlier);

  const { record } = await occupantOf(services, place);
  const blank = blankFile(randomId(), place);
  const approval = record
    ? undefined
    : await approve(services, viewer, author, blank, { event: 'folder.created' });
  // The record comes first, so that the marker's event does not make one without the author.
  const folder = await ensureFolder(services, share, place, author, { accepted: approval?.values });
  await putMarker(services, share, place.path);
  if (author.operation.durable)
    await services.state.put(receipt, folder.id, { expiresAt: Date.now() + KEPT_MS });
  return (await reconcileFolder(services, share, place.path)) ?? folder;
}
