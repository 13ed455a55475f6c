import { nameOf, type Place, samePlace } from '../../../model/files/paths.ts';
import type { FileRecord, FileState } from '../../../model/files/record.ts';
import { sameValue } from '../../../model/values/value.ts';
import { own } from '../../../util/collections.ts';

/** `left` means that its object went when the new one had come, which is what a move looks like. */
export type Whereabouts = 'left' | 'present' | 'deleted';

export interface Twin {
  record: FileRecord;
  is: Whereabouts;
}

export type Match =
  | { is: 'moved' | 'copied' | 'restored'; source: FileRecord }
  | { is: 'ambiguous'; candidates: FileRecord[] }
  | { is: 'new' };

const MEANING = { left: 'moved', present: 'copied', deleted: 'restored' } as const;

/** The values that a new file with the same content would not get by itself. */
function ownValues({ fields, origins }: FileState): FileState['fields'] {
  const given = Object.entries(fields).filter(([key]) => {
    const source = own(origins, key)?.source;
    return source !== 'default' && source !== 'extraction';
  });
  return Object.fromEntries(given);
}

export function hasOwnValues(file: FileState): boolean {
  return Object.keys(ownValues(file)).length > 0;
}

function bestFitting(place: Place, twins: Twin[]): Twin[] {
  const named = twins.filter(({ record }) => nameOf(record.path) === nameOf(place.path));
  const among = (pool: Twin[], whereabouts: Whereabouts): Twin[] =>
    pool.filter(({ is }) => is === whereabouts);
  const deletedHere = among(named, 'deleted')
    .filter(({ record }) => samePlace(record, place))
    .toSorted((left, right) => String(right.record.deletedAt).localeCompare(String(left.record.deletedAt)));
  const ranks = [
    among(named, 'left'),
    deletedHere.slice(0, 1),
    among(named, 'present'),
    among(twins, 'left'),
    among(named, 'deleted'),
    among(twins, 'present'),
    among(twins, 'deleted'),
  ];
  return ranks.find((rank) => rank.length > 0) ?? [];
}

/** Says which of its twins a new object came from, if that can be known. */
export function chooseMatch(place: Place, twins: Twin[], complete: boolean): Match {
  const fitting = bestFitting(place, twins);
  const [first] = fitting.toSorted((left, right) =>
    left.record.modifiedAt.localeCompare(right.record.modifiedAt),
  );
  if (!first) return { is: 'new' };

  const source = first.record;
  const candidates = fitting.map(({ record }) => record);
  const noneUnread = complete || first.is === 'left' || nameOf(source.path) === nameOf(place.path);
  if (fitting.length === 1 && noneUnread) return { is: MEANING[first.is], source };

  // Among originals that agree in every value, it makes no difference which was copied.
  const agree = candidates.every(
    (other) =>
      sameValue(ownValues(other), ownValues(source)) && sameValue(other.attributes, source.attributes),
  );
  if (first.is === 'present' && complete && agree) return { is: 'copied', source };
  const atStake = candidates.some((file) => hasOwnValues(file) || Object.keys(file.attributes).length > 0);
  return atStake ? { is: 'ambiguous', candidates } : { is: 'new' };
}
