import type { Bucket } from '../contract/search.ts';
import type { FileState } from '../files/record.ts';
import type { Column, Condition, Scalar } from '../filter/condition.ts';

export interface Ordering {
  column: Column;
  descending: boolean;
}

/** The sort values of a page's last file, and its id. */
export interface Position {
  values: (Scalar | null)[];
  id: string;
}

/** What the search function is asked. Access and names are settled by then, so it needs no configuration. */
export interface Query {
  where: Condition;
  sort: Ordering[];
  facets: Column[];
  limit: number;
  after?: Position;
  fresh: string[];
}

export interface Found {
  files: FileState[];
  total: number;
  next: Position | null;
  facets: Bucket[][];
}
