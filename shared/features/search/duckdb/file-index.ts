import type { FileState } from '../../../model/files/record.ts';
import {
  and,
  type Column,
  type Condition,
  fold,
  type Leaf,
  type Logic,
  leavesOf,
  not,
  or,
} from '../../../model/filter/condition.ts';
import { mapConcurrently } from '../../../util/concurrency.ts';
import { Codes } from '../engine/codes.ts';
import { brokenLinkSql, logicSql, valuesSql } from '../engine/sql.ts';
import type { Handle, Store } from '../engine/store.ts';
import { FACT_COLUMNS, type ReadRow } from '../rows.ts';
import type { Database } from './database.ts';
import { duckDbDialect } from './dialect.ts';
import { DETAILS_JOINED, type Layout } from './ready-files.ts';
import { RecentRows } from './recent-rows.ts';
import { Slots } from './slots.ts';
import { TextSearch, type WordSources } from './text-search.ts';

/** A leaf that has been worked out: as SQL, or as the very rows that it holds for. */
type Resolved = Slots | { op: 'sql'; sql: string };

/** Joins the sets among the parts into one, since each costs a look at every row. */
function merging(
  join: typeof and<Resolved>,
  merge: (left: Slots, right: Slots) => Slots,
): (parts: Logic<Resolved>[]) => Logic<Resolved> {
  return (parts) => {
    const sets = parts.filter((part) => part instanceof Slots);
    const others = parts.filter((part) => !(part instanceof Slots));
    if (sets.length === 0) return join(...others);
    return others.length === 0 ? sets.reduce(merge) : join(sets.reduce(merge), ...others);
  };
}

/** The files in DuckDB: a ready database on the disk, if there is one, and the later changes in memory. */
export class FileIndex implements Store {
  readonly dialect = duckDbDialect;
  readonly handle = 'slot';
  readonly database: Database;
  readonly recent: RecentRows;
  readonly text: TextSearch;
  /** Both by the expression that reads the column. */
  readonly #stored: Map<string, string>;
  readonly #codes: Map<string, Codes>;

  private constructor(database: Database, layout: Layout | undefined, words: WordSources) {
    const { stored = [], coded = [] } = layout ?? {};
    this.database = database;
    this.#stored = new Map(stored.map(({ expression, name }) => [expression, name]));
    this.#codes = new Map(
      coded.map(({ name, column, values }) => [
        this.dialect.extraction(column),
        new Codes(name, column, values),
      ]),
    );
    this.recent = new RecentRows(database, layout, [...this.#codes.values()]);
    this.text = new TextSearch(database, this.recent, words);
  }

  static async empty(database: Database, words: WordSources): Promise<FileIndex> {
    const index = new FileIndex(database, undefined, words);
    await index.recent.create();
    return index;
  }

  /** Opens a file of `writeReadyFiles`. */
  static async ready(database: Database, file: string, words: WordSources): Promise<FileIndex> {
    await database.attach(file, 'ready');
    const [[layout] = ['']] = await database.tuples<[string]>('FROM ready.layout');
    return new FileIndex(database, JSON.parse(layout), words);
  }

  get from(): string {
    return this.recent.from;
  }

  upsert(files: FileState[]): Promise<void> {
    return this.recent.upsert(files);
  }

  tuples<T extends unknown[]>(sql: string): Promise<T[]> {
    return this.database.tuples(sql);
  }

  stored(expression: string): string {
    return this.#stored.get(expression) ?? expression;
  }

  codesOf(column: Column): Codes | undefined {
    const codes = Codes.mayFit(column) ? this.#codes.get(this.dialect.extraction(column)) : undefined;
    return codes?.outgrown ? undefined : codes;
  }

  async sqlOf(condition: Condition): Promise<string> {
    const leaves = leavesOf(condition);
    const resolved = new Map(
      await mapConcurrently(leaves, 4, async (leaf) => [leaf, await this.#resolve(leaf)] as const),
    );
    const merged = fold<Leaf, Logic<Resolved>>(condition, {
      leaf: (leaf) => resolved.get(leaf) as Resolved,
      and: merging(and, (left, right) => left.and(right)),
      or: merging(or, (left, right) => left.or(right)),
      not,
    });
    return logicSql<Resolved>(merged, (leaf) =>
      leaf instanceof Slots ? leaf.sql(this.recent.rows) : leaf.sql,
    );
  }

  async #resolve(leaf: Leaf): Promise<Resolved> {
    if (leaf.op === 'hasWords' || leaf.op === 'inContent') return this.text.slotsOf(leaf);
    return {
      op: 'sql',
      sql: leaf.op === 'brokenLink' ? await brokenLinkSql(this, leaf) : valuesSql(this, leaf),
    };
  }

  /** DuckDB hands over one string several times faster than the values in it, so the rows come as one JSON text. */
  async readRows(columns: string[], handles: Handle[]): Promise<Map<Handle, ReadRow>> {
    const facts = columns.filter((name) => FACT_COLUMNS.includes(name));
    const nested = columns.filter((name) => !FACT_COLUMNS.includes(name));
    const parts = [
      `json_array("${facts.join('", "')}")`,
      ...nested.map((name) => (name === 'details' ? DETAILS_JOINED : `coalesce(${name}, 'null')`)),
    ];
    const lines = this.recent.selectSql(
      `concat_ws(',', slot, ${parts.join(', ')}) AS line`,
      handles as number[],
    );
    const [[json] = [null]] = await this.tuples<[string | null]>(
      `SELECT string_agg(line, '],[') FROM (${lines})`,
    );
    const rows: [number, unknown[], ...unknown[]][] = json === null ? [] : JSON.parse(`[[${json}]]`);
    return new Map(
      rows.map((values) => {
        const row: ReadRow = {};
        for (const [at, name] of facts.entries()) row[name] = values[1][at];
        for (const [at, name] of nested.entries()) row[name] = values[at + 2];
        return [values[0], row];
      }),
    );
  }
}
