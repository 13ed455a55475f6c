import { type StateKey, singleItem } from '../../../aws/keys.ts';
import type { Leasable } from '../../../aws/leases.ts';
import type { Approval } from '../../../core/files/approve.ts';
import type { Timer } from '../../../core/timers.ts';
import { type Place, samePlace } from '../../../model/files/paths.ts';
import type { Author } from '../../../model/files/record.ts';
import type { ObjectFacts } from '../../objects/objects.ts';

export interface Destination extends Place {
  /** The ETag of the object that may be replaced. */
  replaces?: string;
}

/** What a move, copy or delete is to do, and how far it has come. It is stored before anything is touched. */
export interface Transfer extends Leasable {
  id: string;
  /** `restore` brings a deleted file back, and `revert` makes one of a living file's old versions the newest. */
  kind: 'move' | 'copy' | 'delete' | 'restore' | 'revert';
  author: Author;
  file: string;
  from: Place;
  /** The object as it was approved. */
  object: ObjectFacts;
  to?: Destination;
  approval: Approval;
  /** The job that does this to a whole folder. */
  job?: string;
  /** When to look whether it was cut short. */
  recoverAt: number;
  uploadId?: string;
  /** The verified copy. From here on the transfer cannot be refused. */
  copy?: ObjectFacts;
  outcome?: { file: string } | { refusal: { status: number; code: string; detail: string } };
  /** Its paths are free again. */
  over?: true;
}

export function transferKey(id: string): StateKey<Transfer> {
  return singleItem('transfer', id);
}

export function recoveryTimer({ id, recoverAt }: Transfer): Timer {
  return { id, due: recoverAt, queue: 'ingest', body: { transfer: id } };
}

/** The id of the old version that a transfer copies, if it is not the object that is at the path now. */
export function oldVersionOf({ kind, object }: Transfer): string | undefined {
  return kind === 'restore' || kind === 'revert' ? object.objectVersion : undefined;
}

/**
 * The paths that a transfer has to itself. A copy leaves its source to others. A restore claims the path at
 * which the file was deleted, so that two cannot bring back one file.
 */
export function placesOf({ kind, from, to }: Transfer): Place[] {
  const claimsSource = kind !== 'copy' && kind !== 'revert' && !(to && samePlace(from, to));
  return [...(claimsSource ? [from] : []), ...(to ? [{ share: to.share, path: to.path }] : [])];
}
