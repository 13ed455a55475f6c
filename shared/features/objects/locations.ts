/** A bucket and a prefix that the stack lets the functions use. */
export interface Declared {
  key: string;
  bucket: string;
  prefix: string;
  readOnly: boolean;
}

/** Holds the declarations as JSON, or `DECLARED_IN_TABLE` if they are too many for a function's variables. */
export const DECLARED_VARIABLE = 'FIELDSTONE_DECLARED_SHARES';
export const DECLARED_IN_TABLE = 'table';

export interface Location {
  bucket: string;
  prefix: string;
  store?: { endpoint: string };
}

export function liesWithin(inner: Location, outer: Location): boolean {
  return (
    inner.store?.endpoint === outer.store?.endpoint &&
    inner.bucket === outer.bucket &&
    inner.prefix.startsWith(outer.prefix)
  );
}

/** One object would be two files. */
export function overlap(left: Location, right: Location): boolean {
  return liesWithin(left, right) || liesWithin(right, left);
}
