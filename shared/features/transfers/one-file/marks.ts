import type { Services } from '../../../core/services.ts';
import type { Place } from '../../../model/files/paths.ts';
import { AGAIN, retrying } from '../../../util/concurrency.ts';
import { Problem } from '../../../util/errors.ts';
import { quote } from '../../../util/text.ts';
import { finishArrival } from '../../ingest/records/arrivals.ts';
import { type Occupant, occupantOf, repoint } from '../../ingest/records/pointers.ts';

export function pathBusy({ path }: Place): Problem {
  return new Problem(409, 'path_busy', `Another move, copy or delete is under way at ${quote(path)}.`);
}

/** A path as its transfer has last written it, and the file that it is to lead to afterwards. */
export interface Handover {
  occupant: Occupant;
  id: string | undefined;
}

/** Claims a path for a transfer, so that reconcilers and other transfers keep off it. It tries `seen` first. */
export function mark(services: Services, place: Place, transfer: string, seen?: Occupant): Promise<Occupant> {
  return retrying('this path', async (attempt) => {
    const occupant = (attempt === 1 && seen) || (await occupantOf(services, place));
    if (occupant.transfer === transfer) return occupant;
    if (occupant.transfer) throw pathBusy(place);
    if (occupant.arriving) return finishArrival(services, occupant).then(() => AGAIN);
    const pointer = await repoint(services, occupant, {
      id: occupant.record?.id ?? occupant.reserved,
      transfer,
    });
    return pointer ? { ...occupant, pointer, transfer } : AGAIN;
  });
}

async function readHandover(services: Services, place: Place): Promise<Handover> {
  const occupant = await occupantOf(services, place);
  return { occupant, id: occupant.record?.id ?? occupant.reserved };
}

export function unmark(services: Services, place: Place, transfer: string, known?: Handover): Promise<void> {
  return retrying('this path', async (attempt) => {
    const { occupant, id } = (attempt === 1 && known) || (await readHandover(services, place));
    if (!occupant.pointer || occupant.transfer !== transfer) return undefined;
    const { key } = occupant.pointer;
    const done = await (id ? repoint(services, occupant, id) : services.state.delete(key, occupant.pointer));
    return done ? undefined : AGAIN;
  });
}
