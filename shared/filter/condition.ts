/** A filter after checking: plain data that both evaluators read, and that needs no schema any more. */

export type Scalar = string | number | boolean;

export const builtIns = [
  'share',
  'path',
  'name',
  'extension',
  'size',
  'contentType',
  'modifiedAt',
  'kind',
] as const;
export type BuiltIn = (typeof builtIns)[number];

/** Where a file's entries for a condition, a sort or a facet come from. */
export interface Column {
  source: 'builtIn' | 'field' | 'attribute';
  key: string;
  /** The properties to follow inside each entry, such as `amount` for money. */
  inside: string[];
  /** `object` can only be tested for being there. */
  kind: 'text' | 'number' | 'boolean' | 'date' | 'object';
  /** Without this only the first entry counts, should a file hold several. */
  multiple: boolean;
}

/** A stretch of time in both forms, since a field's entries may be calendar dates or instants. */
export interface Period {
  calendar: string;
  /** Its first and last second in UTC, without the `Z`. */
  first: string;
  last: string;
}

export type Logic<Leaf> = Leaf | { op: 'and' | 'or'; of: Logic<Leaf>[] } | { op: 'not'; of: Logic<Leaf> };

export type Check =
  | { op: 'in'; values: Scalar[] }
  | { op: '<' | '>'; value: string | number }
  | { op: 'before' | 'after'; period: Period }
  | { op: 'contains' | 'startsWith' | 'endsWith'; text: string }
  /** RE2 syntax, matching the whole entry. */
  | { op: 'matches'; pattern: string };

/** A question about one entry. */
export type Test = Logic<Check>;

/** Holds if some entry of the column passes the test. */
export interface Some {
  op: 'some';
  column: Column;
  test: Test;
}

/** A question about one file. */
export type Condition = Logic<Some>;

export function and<Leaf>(...of: Logic<Leaf>[]): Logic<Leaf> {
  return { op: 'and', of };
}

export function or<Leaf>(...of: Logic<Leaf>[]): Logic<Leaf> {
  return { op: 'or', of };
}

export function not<Leaf>(of: Logic<Leaf>): Logic<Leaf> {
  return { op: 'not', of };
}

export function some(column: Column, test: Test = and()): Condition {
  return { op: 'some', column, test };
}

export interface Folding<Leaf, T> {
  leaf(leaf: Leaf): T;
  and(parts: T[]): T;
  or(parts: T[]): T;
  not(part: T): T;
}

/** Works a formula out from its leaves up. */
export function fold<Leaf extends { op: string }, T>(logic: Logic<Leaf>, folding: Folding<Leaf, T>): T {
  if (!('of' in logic)) return folding.leaf(logic);
  if (logic.op === 'not') return folding.not(fold(logic.of, folding));
  return folding[logic.op](logic.of.map((part) => fold(part, folding)));
}

export function columnsIn(condition: Condition): Column[] {
  const flat = (parts: Column[][]): Column[] => parts.flat();
  return fold<Some, Column[]>(condition, {
    leaf: ({ column }) => [column],
    and: flat,
    or: flat,
    not: (part) => part,
  });
}
