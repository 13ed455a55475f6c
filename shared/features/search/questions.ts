/** What the search function is asked. Access and names are settled by then, so it needs no configuration. */

import type { Aggregates, Bucket } from '../../contract/search.ts';
import type { FileState } from '../../model/files/record.ts';
import type { Target } from '../../model/filter/columns.ts';
import type { Column, Condition, Scalar, Test } from '../../model/filter/condition.ts';
import type { Value } from '../../model/values/value.ts';

export interface ColumnOrdering {
  column: Column;
  descending: boolean;
  /** Text sorts by its `naturalKey`. */
  natural?: boolean;
  /** Text sorts by its place in this list, and any other after them. */
  order?: string[];
}

export interface Points {
  holds: Condition;
  worth: number;
}

export type Ordering =
  | ColumnOrdering
  /** By a part of those entries of `among` that pass its test. */
  | (ColumnOrdering & { among: { column: Column; test: Test } })
  /** By the sum of the points for the conditions that hold. */
  | { points: Points[]; descending: boolean };

/** A file's sort values, and its id. */
export interface Position {
  values: (Scalar | null)[];
  id: string;
}

/** Counts by a column's values, or by whether a condition holds. */
export type Facet = Column | { holds: Condition };

interface Selecting {
  where: Condition;
  fresh: string[];
}

export interface Query extends Selecting {
  sort: Ordering[];
  facets: Facet[];
  limit: number;
  after?: Position;
  /** Says which month an instant is in. The default is UTC. */
  timeZone?: string;
}

export interface Found {
  files: FileState[];
  positions: Position[];
  total: number;
  next: Position | null;
  facets: Bucket[][];
}

export interface IdsQuery extends Selecting {
  after?: string;
  limit: number;
}

export interface CountsQuery extends Selecting {
  conditions: Condition[];
}

export interface AggregateQuery extends Selecting {
  /** Set where the columns below are parts of this field's entries, so that those of one entry stay together. */
  entries?: Column;
  group?: Column;
  amount?: Column;
  currency?: Column;
  timeZone: string;
}

/** Where a table goes on: at this file, after so many of its rows. */
export interface RowPosition extends Position {
  skip: number;
}

export interface TableQuery extends Selecting {
  sort: Ordering[];
  columns: Target[];
  /** The field whose entries get a row each. The test and the sort are about one entry. */
  rows?: { column: Column; test?: Test; sort: ColumnOrdering[] };
  limit: number;
  from?: RowPosition;
}

export interface Row extends Pick<FileState, 'id' | 'share' | 'path'> {
  entry: number | null;
  cells: (Value | null)[];
}

export interface CsvQuery extends TableQuery {
  /** Ends each line with the number of its entry. */
  numbered: boolean;
}

export interface Questions {
  find: { query: Query; answer: Found };
  /** In the order of the ids. `total` counts those up to `after` too. */
  ids: { query: IdsQuery; answer: { ids: string[]; total: number } };
  /** How many of the selected files each condition holds for. */
  counts: { query: CountsQuery; answer: number[] };
  aggregate: { query: AggregateQuery; answer: Aggregates };
  table: { query: TableQuery; answer: { rows: Row[]; total: number; next: RowPosition | null } };
  csv: { query: CsvQuery; answer: { lines: string; count: number; total: number; next: RowPosition | null } };
}

export type Question = {
  [Type in keyof Questions]: { type: Type; query: Questions[Type]['query'] };
}[keyof Questions];
