/** A filter after checking: plain data that both evaluators read, and that needs no schema any more. */

export type Scalar = string | number | boolean;

export const builtIns = [
  'id',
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
  /** `entry` is the entry that an enclosing test is about. `derived` is one of `derivedColumns`. */
  source: 'builtIn' | 'field' | 'attribute' | 'derived' | 'entry';
  key: string;
  /** The properties to follow inside each entry, such as `amount` for money. */
  inside: string[];
  /** An `object` is tested through its parts. */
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

export type Logic<L> = L | { op: 'and' | 'or'; of: Logic<L>[] } | { op: 'not'; of: Logic<L> };

export type Check =
  | { op: 'in'; values: Scalar[] }
  | { op: '<' | '>' | '<=' | '>='; value: string | number }
  | { op: 'before' | 'after'; period: Period }
  | { op: 'contains' | 'startsWith' | 'endsWith'; text: string }
  /** RE2 syntax, which `matches` the whole entry or `occurs` anywhere in it. */
  | { op: 'matches' | 'occurs'; pattern: string }
  /** Has more characters, or more decimal places, than this. */
  | { op: 'longer' | 'finer'; than: number }
  | { op: 'near'; lat: number; lng: number; km: number }
  /** Puts the test to the text in its composed form (NFC). */
  | { op: 'composed'; test: Test };

/** A question about one entry. A `Some` in it is about a part of that entry. */
export type Test = Logic<Check | Some>;

/** Holds if some entry of the column passes the test. */
export interface Some {
  op: 'some';
  column: Column;
  test: Test;
}

/** Holds if the field has more than so many entries. */
export interface Crowded {
  op: 'crowded';
  column: Column;
  most: number;
}

/** Holds if some entry of the column is the id of no file that is `readable`. */
export interface BrokenLink {
  op: 'brokenLink';
  column: Column;
  readable: Condition;
}

/** A question about one folded word. Without `before` and `after` it must be this very word. */
export interface WordTest {
  word: string;
  before?: 'zeros' | 'anything';
  after?: 'anything';
  /** One letter may be missing, added or wrong, or two may be swapped. */
  misspelt?: boolean;
}

/** Holds if one of the file's lines of words with such a name has these in a row. See `wordsOf`. */
export interface HasWords {
  op: 'hasWords';
  column: Column;
  lines: string[];
  words: WordTest[];
}

/** Holds if the text that extraction kept has such a word. Its column is the file's id. */
export interface InContent {
  op: 'inContent';
  column: Column;
  word: WordTest;
}

export type Leaf = Some | Crowded | BrokenLink | HasWords | InContent;

/** A question about one file. */
export type Condition = Logic<Leaf>;

export const EARTH_RADIUS_KM = 6371.0088;

export function and<L = never>(...of: Logic<L>[]): Logic<L> {
  return { op: 'and', of };
}

export function or<L = never>(...of: Logic<L>[]): Logic<L> {
  return { op: 'or', of };
}

export function not<L>(of: Logic<L>): Logic<L> {
  return { op: 'not', of };
}

export function some(column: Column, test: Test = and()): Some {
  return { op: 'some', column, test };
}

export function oneOf(column: Column, values: Scalar[]): Some {
  return some(column, { op: 'in', values });
}

export interface Folding<L, T> {
  leaf(leaf: L): T;
  and(parts: T[]): T;
  or(parts: T[]): T;
  not(part: T): T;
}

/** Works a formula out from its leaves up. */
export function fold<L extends { op: string }, T>(logic: Logic<L>, folding: Folding<L, T>): T {
  if (!('of' in logic)) return folding.leaf(logic);
  if (logic.op === 'not') return folding.not(fold(logic.of, folding));
  return folding[logic.op](logic.of.map((part) => fold(part, folding)));
}

export function leavesOf<L extends { op: string } = Leaf>(logic: Logic<L>): L[] {
  const flat = (parts: L[][]): L[] => parts.flat();
  return fold<L, L[]>(logic, { leaf: (leaf) => [leaf], and: flat, or: flat, not: (part) => part });
}

export function columnsIn(condition: Condition): Column[] {
  return leavesOf(condition).map(({ column }) => column);
}

/** The same formula with each leaf replaced. */
export function mapLeaves<L extends { op: string }, M>(
  logic: Logic<L>,
  map: (leaf: L) => Logic<M>,
): Logic<M> {
  return fold<L, Logic<M>>(logic, {
    leaf: map,
    and: (parts) => and(...parts),
    or: (parts) => or(...parts),
    not,
  });
}
