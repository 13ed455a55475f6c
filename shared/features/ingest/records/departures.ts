import { type StateKey, singleItem } from '../../../aws/keys.ts';
import type { Stored } from '../../../aws/state-table.ts';
import type { Services } from '../../../core/services.ts';
import type { Place } from '../../../model/files/paths.ts';
import type { FileState } from '../../../model/files/record.ts';
import { hasPersonsValues, offeredIds } from '../../../model/flags/offers.ts';
import { derivedId } from '../../../util/ids.ts';
import { DAY, nowIso } from '../../../util/time.ts';

/** That a file has left a path. The next object there may be its new content, or may want its values. */
export interface Departure {
  id: string;
  at: string;
  /** Its old content went under a name that editors give their backups. */
  toBackup?: true;
  etag?: string;
  /** The files whose values it had been offered. */
  offered: string[];
}

function departureKey({ share, path }: Place): StateKey<Departure> {
  return singleItem('departure', share, derivedId(path));
}

export async function noteDeparture(
  services: Services,
  file: FileState,
  from: Place,
  how: 'deleted' | 'moved' | 'toBackup',
): Promise<void> {
  const offered = how === 'deleted' ? offeredIds(file) : [];
  const toBackup = how === 'toBackup' || undefined;
  if (!toBackup && !hasPersonsValues(file) && offered.length === 0) return;
  await services.state.put(
    departureKey(from),
    { id: file.id, at: nowIso(), toBackup, etag: file.etag, offered },
    { expiresAt: Date.now() + DAY },
  );
}

export function readDeparture(services: Services, place: Place): Promise<Stored<Departure> | undefined> {
  return services.state.get(departureKey(place));
}

/** Whether this content of a file is known to have gone to an editor's backup. */
export async function wentToBackup(
  services: Services,
  file: Place & Pick<FileState, 'id' | 'etag'>,
): Promise<boolean> {
  const departure = (await readDeparture(services, file))?.value;
  return departure?.toBackup === true && departure.id === file.id && departure.etag === file.etag;
}

function suspectKey({ id, etag = '' }: FileState): StateKey<true> {
  return singleItem('maybe-moved', id, derivedId(etag));
}

/** Notes that a file is one of several that may have moved, so the next object at its path is not its new content. */
export function noteMaybeMoved(services: Services, file: FileState): Promise<void> {
  return services.state.put(suspectKey(file), true, { expiresAt: Date.now() + DAY });
}

export async function mayHaveMoved(services: Services, file: FileState): Promise<boolean> {
  return (await services.state.get(suspectKey(file))) !== undefined;
}
