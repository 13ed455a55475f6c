import type { Lease } from '../../../aws/leases.ts';
import type { Services } from '../../../core/services.ts';
import { placeOf, samePlace } from '../../../model/files/paths.ts';
import { type FileState, storedObjectOf } from '../../../model/files/record.ts';
import { Problem } from '../../../util/errors.ts';
import { bury } from '../../ingest/records/bury.ts';
import { disownedBy, sharedPathKey } from '../../ingest/records/deletions.ts';
import type { Occupant } from '../../ingest/records/pointers.ts';
import { deleteIfSame, deleteUnchanged, headObject } from '../../objects/objects.ts';
import { requireShare, type Share } from '../../objects/shares.ts';
import { commitCopy, committerOf } from './commit.ts';
import { type Destination, placesOf, type Transfer } from './intent.ts';
import { type Handover, mark } from './marks.ts';
import { makeVerifiedCopy, sourceChanged } from './verified-copy.ts';

export interface Performed {
  /** The id of the resulting file. */
  id: string;
  /** The file, if it has just been written. */
  file?: FileState;
  handovers: Handover[];
}

export function notDeleted(): Problem {
  return new Problem(409, 'not_deleted', 'This is not in the trash.');
}

export function requireRestorable(file: FileState | undefined): void {
  if (!file?.deletedAt) throw notDeleted();
  if (file.purging)
    throw new Problem(410, 'content_gone', 'This file is being removed for good, and cannot be restored.');
}

async function claimPaths(services: Services, transfer: Transfer, seen: Occupant[]): Promise<Occupant[]> {
  const claimed: Occupant[] = [];
  for (const place of placesOf(transfer)) {
    const known = seen.find((occupant) => samePlace(occupant.place, place));
    const occupant = await mark(services, place, transfer.id, known);
    const mustHoldFile =
      transfer.kind === 'revert' || (transfer.kind === 'move' && samePlace(place, transfer.from));
    if (mustHoldFile && occupant.record?.id !== transfer.file) throw sourceChanged(place);
    claimed.push(occupant);
  }
  // A purge marks the record and then looks for this claim, so at least one of the two sees the other.
  if (transfer.kind === 'restore') requireRestorable(await services.files.get(transfer.file));
  return claimed;
}

async function performDelete(
  services: Services,
  transfer: Transfer,
  share: Share,
  seen: Occupant[],
): Promise<Performed> {
  const { from, object, file: id, job } = transfer;
  const claiming = claimPaths(services, transfer, seen);
  // A claim that is still on its way must not arrive after the transfer has ended.
  const current = await headObject(services, share, from.path).finally(() => claiming.catch(() => undefined));
  const [occupant] = await claiming;
  if (!(await deleteIfSame(services, share, from.path, object, current))) throw sourceChanged(from);

  const author = committerOf(transfer, 'file');
  if (occupant?.record?.id === id) {
    const { file, outcome } = await bury(services, occupant.record, author, job);
    if (outcome === 'written') return { id, file, handovers: [{ occupant, id: undefined }] };
  }
  const record = await services.files.get(id);
  if (record && samePlace(record, from)) await bury(services, record, author, job);
  return { id, handovers: [] };
}

/** What stays at a move's source becomes a file of its own: an object put there since, or one that the bucket keeps. */
async function deleteSource(services: Services, transfer: Transfer, share: Share): Promise<void> {
  const { id, file, from, object } = transfer;
  try {
    if (!(await deleteUnchanged(services, share, from.path, object)))
      await services.state.put(sharedPathKey(from), true);
  } catch (error) {
    if (!(error instanceof Problem)) throw error;
    const kept = storedObjectOf({ ...from, ...object });
    if (kept) await services.state.put(disownedBy(file).key(id), kept);
    await services.state.put(sharedPathKey(from), true);
    throw error;
  }
}

async function performCopy(
  services: Services,
  lease: Lease<Transfer>,
  { source, to }: { source: Share; to: Destination },
  seen: Occupant[],
  deadline: number,
): Promise<Performed | undefined> {
  const { kind } = lease.value;
  const claimed = lease.value.copy ? [] : await claimPaths(services, lease.value, seen);
  const copy = lease.value.copy ?? (await makeVerifiedCopy(services, lease, to, deadline));
  if (!copy) return undefined;
  await lease.save({ ...lease.value, copy });

  const target = claimed.find(({ place }) => samePlace(place, to));
  const { file, occupant } = await commitCopy(services, lease.value, placeOf(to), copy, target);
  if (kind === 'move') await deleteSource(services, lease.value, source);

  const { id } = file;
  if (!target) return { id, handovers: [] };
  const left = kind === 'move' ? claimed.filter((other) => other !== target) : [];
  return {
    id,
    file,
    handovers: [{ occupant, id }, ...left.map((vacated) => ({ occupant: vacated, id: undefined }))],
  };
}

/** Every step can be repeated. `seen` saves reading paths again. Returns nothing if the time ran out. */
export async function perform(
  services: Services,
  lease: Lease<Transfer>,
  seen: Occupant[],
  deadline: number,
): Promise<Performed | undefined> {
  const { from, to } = lease.value;
  const source = requireShare(services, await services.config.current(), from.share);
  if (!to) return performDelete(services, lease.value, source, seen);
  return performCopy(services, lease, { source, to }, seen, deadline);
}
