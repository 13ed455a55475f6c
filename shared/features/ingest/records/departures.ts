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
    { id: file.id, at: nowIso(), toBackup, offered },
    { expiresAt: Date.now() + DAY },
  );
}

export function readDeparture(services: Services, place: Place): Promise<Stored<Departure> | undefined> {
  return services.state.get(departureKey(place));
}
