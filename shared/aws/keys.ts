/** The core's folders in the data bucket. A feature declares its own in its part of the topology. */
export const dataPrefixes = {
  /** Parts spilled from items, and configuration, by content hash. */
  blobs: 'blobs/',
  /** Whatever belongs to something that lasts 30 days at most. */
  expiring: 'expiring/',
  feed: 'feed/',
  /** Stream records that the relay gave up on. Lambda's on-failure destination chooses this prefix. */
  parked: 'aws/lambda/',
} as const;

export const EXPIRING_AFTER_DAYS = 45;

/** The version of the layout of every item, blob and snapshot that this release writes. */
export const FORMAT = 1;

export function requireKnownFormat(format: number, what: string): void {
  if (format !== FORMAT) {
    throw new Error(`${what} has format ${format}, and this release reads format ${FORMAT}. Upgrade it.`);
  }
}

/** A place in the state table, typed by what is stored there. */
export interface StateKey<T> {
  pk: string;
  sk: string;
  readonly holds?: T;
}

/** A partition of the state table. Each feature declares its own, beside the type that it stores. */
export interface Partition<T> {
  pk: string;
  key(sk: string): StateKey<T>;
}

export function partition<T>(...parts: string[]): Partition<T> {
  const pk = parts.join('#');
  return { pk, key: (sk) => ({ pk, sk }) };
}

/** The key of an item that has a partition to itself. */
export function singleItem<T>(...parts: string[]): StateKey<T> {
  return partition<T>(...parts).key('-');
}
