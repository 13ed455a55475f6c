import type { Origin, OriginSource } from '../../contract/values.ts';
import { mapValues } from '../../util/collections.ts';

type Stamp = Pick<Origin, 'by' | 'at'>;
type Evidence = Omit<Origin, 'source' | 'entries' | keyof Stamp>;

/**
 * Written out, origins are half of what the index holds. Most of a file's were set by the same person at the
 * same time, so each such stamp is kept once, and named by its place in the list.
 */
export type PackedOrigins = [
  stamps: [by: Stamp['by'], at: string][],
  origins: Record<
    string,
    [source: OriginSource, stamp: number, entries?: number[] | null, evidence?: Evidence]
  >,
];

export function packOrigins(origins: Record<string, Origin>): PackedOrigins {
  const stamps: PackedOrigins[0] = [];
  const placeOf = ({ by, at }: Stamp): number => {
    const known = stamps.findLastIndex((stamp) => stamp[0] === by && stamp[1] === at);
    return known === -1 ? stamps.push([by, at]) - 1 : known;
  };
  const packed = mapValues(origins, ({ source, by, at, entries, ...evidence }): PackedOrigins[1][string] => {
    const [stamp, added] = [placeOf({ by, at }), entries?.map(placeOf)];
    if (Object.keys(evidence).length > 0) return [source, stamp, added ?? null, evidence];
    return added ? [source, stamp, added] : [source, stamp];
  });
  return [stamps, packed];
}

export function unpackOrigins([stamps, packed]: PackedOrigins): Record<string, Origin> {
  const stampAt = (place: number): Stamp => {
    const [by = null, at = ''] = stamps[place] ?? [];
    return { by, at };
  };
  return mapValues(packed, ([source, stamp, entries, evidence]) => ({
    source,
    ...stampAt(stamp),
    ...(entries && { entries: entries.map(stampAt) }),
    ...evidence,
  }));
}
