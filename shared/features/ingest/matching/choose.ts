import { nameOf, type Place, samePlace } from '../../../model/files/paths.ts';
import type { FileRecord, FileState } from '../../../model/files/record.ts';
import { hasPersonsValues } from '../../../model/flags/offers.ts';
import { sameValue } from '../../../model/values/value.ts';
import { own } from '../../../util/collections.ts';
import type { Trace } from '../records/traces.ts';

/**
 * `left` means that its object went when the new one had come, which is what a move looks like.
 * `maybe` is the same, where it is not sure that the new object is this file. `saving` means that it is its backup.
 */
type Whereabouts = 'left' | 'maybe' | 'saving' | 'present' | 'deleted';

export interface Twin {
  record: FileRecord;
  is: Whereabouts;
  /** What led to it, if its fingerprint did not. */
  trace?: Trace;
}

export type Match =
  /** `saved` is new content for a file that had followed its old content to an editor's backup. */
  | { is: 'moved' | 'copied' | 'restored' | 'saved'; source: FileRecord; trace?: Trace }
  | { is: 'unsure'; candidates: FileRecord[] }
  | { is: 'ambiguous'; candidates: FileRecord[] }
  | { is: 'new'; isBackup?: true };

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

/** How many names two paths have in common at their ends, and at their beginnings. */
export function likenessOf(left: string, right: string): { ending: number; beginning: number } {
  const inCommon = (one: string[], other: string[]): number => {
    const differing = one.findIndex((name, index) => name !== other[index]);
    return differing === -1 ? one.length : differing;
  };
  const [one, other] = [left.split('/'), right.split('/')];
  return { ending: inCommon(one.toReversed(), other.toReversed()), beginning: inCommon(one, other) };
}

function nearest(place: Place, twins: Twin[], by: 'ending' | 'beginning'): Twin[] {
  const scores = twins.map(({ record }) => likenessOf(record.path, place.path)[by]);
  return twins.filter((_twin, index) => scores[index] === Math.max(...scores));
}

/** While a folder is moved file by file, a twin whose path fits better may not have been deleted yet. */
function isOvertaken(place: Place, left: Twin, present: Twin): boolean {
  const { ending } = likenessOf(present.record.path, place.path);
  const movedFolder = present.record.path.split('/').slice(0, -ending).join('/');
  return (
    ending > likenessOf(left.record.path, place.path).ending && left.record.path.startsWith(`${movedFolder}/`)
  );
}

function bestFitting(place: Place, twins: Twin[]): Twin[] {
  const named = twins.filter(({ record }) => nameOf(record.path) === nameOf(place.path));
  const among = (pool: Twin[], whereabouts: Whereabouts): Twin[] =>
    pool.filter(({ is }) => is === whereabouts);
  const present = nearest(place, among(named, 'present'), 'ending');
  const left = among(twins, 'left').filter(
    (twin) => !named.includes(twin) || !present.some((other) => isOvertaken(place, twin, other)),
  );
  const bestLeft = nearest(place, nearest(place, left, 'ending'), 'beginning');
  const deletedHere = among(named, 'deleted')
    .filter(({ record }) => samePlace(record, place))
    .toSorted((one, other) => String(other.record.deletedAt).localeCompare(String(one.record.deletedAt)));
  const ranks = [
    bestLeft.filter((twin) => named.includes(twin)),
    deletedHere.slice(0, 1),
    present,
    bestLeft,
    nearest(place, among(named, 'deleted'), 'ending'),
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
  if (!first || first.is === 'maybe' || first.is === 'saving') {
    const candidates = twins.map(({ record }) => record).filter((record) => hasPersonsValues(record));
    return candidates.length > 0 ? { is: 'unsure', candidates } : { is: 'new' };
  }

  const source = first.record;
  const candidates = fitting.map(({ record }) => record);
  const noneUnread = complete || first.is === 'left' || nameOf(source.path) === nameOf(place.path);
  if (fitting.length === 1 && noneUnread) return { is: MEANING[first.is], source, trace: first.trace };

  // Among originals that agree in every value, it makes no difference which was copied.
  const agree = candidates.every(
    (other) =>
      sameValue(ownValues(other), ownValues(source)) && sameValue(other.attributes, source.attributes),
  );
  if (first.is === 'present' && complete && agree) return { is: 'copied', source };
  const atStake = candidates.some((file) => hasOwnValues(file) || Object.keys(file.attributes).length > 0);
  return atStake ? { is: 'ambiguous', candidates } : { is: 'new' };
}
