import type { Column, Condition } from '../../../model/filter/condition.ts';
import type { ReadRow } from '../rows.ts';
import type { Codes } from './codes.ts';
import type { Dialect } from './dialect.ts';

/** What a row is fetched by. */
export type Handle = number | string;

/** One engine's copy of the files. The rest of this folder answers every question from it. */
export interface Store {
  readonly dialect: Dialect;
  /** What follows FROM: the newest row of each file, with the columns of `ROW_COLUMNS`. */
  readonly from: string;
  /** The column that holds each row's handle. */
  readonly handle: string;
  tuples<T extends unknown[]>(sql: string): Promise<T[]>;
  /** The column that holds an expression's value, or else the expression. */
  stored(expression: string): string;
  codesOf(column: Column): Codes | undefined;
  sqlOf(condition: Condition): Promise<string>;
  /** `where` has picked these rows. One that has changed since, and no longer passes, is left out. */
  readRows(columns: string[], handles: Handle[], where: string): Promise<Map<Handle, ReadRow>>;
}

export function nameOf(store: Pick<Store, 'dialect' | 'stored'>, column: Column): string {
  return store.stored(store.dialect.extraction(column));
}

/** A condition as SQL, for the files that answers may hold. */
export async function whereSql(store: Store, condition: Condition): Promise<string> {
  return `live AND ${await store.sqlOf(condition)}`;
}
