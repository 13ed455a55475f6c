import { type Condition, type Leaf, leavesOf } from '../../../model/filter/condition.ts';
import { asTestOfLines, asTestOfWords } from '../../../model/filter/word-patterns.ts';
import { mapConcurrently } from '../../../util/concurrency.ts';
import { brokenLinkSql, logicSql, testSql, valuesSql } from '../engine/sql.ts';
import type { Handle, Store } from '../engine/store.ts';
import { storedName } from '../engine/stored-columns.ts';
import { FACT_COLUMNS, type ReadRow } from '../rows.ts';
import { clickHouseDialect, literal } from './dialect.ts';
import type { Tables } from './tables.ts';

/** The files in ClickHouse. */
export class ClickHouseStore implements Store {
  readonly dialect = clickHouseDialect;
  readonly handle = 'id';
  readonly from: string;
  readonly #tables: Tables;
  readonly #columns: Set<string>;
  readonly #updateTexts: () => Promise<void>;

  /** `updateTexts` is called before each question about the words of documents. */
  constructor(tables: Tables, columns: Set<string>, updateTexts: () => Promise<void>) {
    this.from = `${tables.files} FINAL`;
    this.#tables = tables;
    this.#columns = columns;
    this.#updateTexts = updateTexts;
  }

  tuples<T extends unknown[]>(sql: string): Promise<T[]> {
    return this.#tables.connection.tuples(sql);
  }

  stored(expression: string): string {
    const name = storedName(expression);
    return this.#columns.has(name) ? name : expression;
  }

  codesOf(): undefined {
    return undefined;
  }

  async sqlOf(condition: Condition): Promise<string> {
    const leaves = leavesOf(condition);
    const written = new Map(
      await mapConcurrently(leaves, 1, async (leaf) => [leaf, await this.#leafSql(leaf)] as const),
    );
    return logicSql<Leaf>(condition, (leaf) => written.get(leaf) as string);
  }

  async #leafSql(leaf: Leaf): Promise<string> {
    if (leaf.op === 'brokenLink') return brokenLinkSql(this, leaf);
    if (leaf.op === 'hasWords') return testSql(this.dialect, asTestOfLines(leaf).test, 'words');
    if (leaf.op !== 'inContent') return valuesSql(this, leaf);
    await this.#updateTexts();
    const hasWord = testSql(this.dialect, asTestOfWords(leaf.word), 'words');
    return `(id IN (SELECT id FROM ${this.#tables.texts} FINAL WHERE ${hasWord}))`;
  }

  async readRows(columns: string[], handles: Handle[], where: string): Promise<Map<Handle, ReadRow>> {
    const rows = await this.tuples<[string, ...unknown[]]>(`
      SELECT id, "${columns.join('", "')}" FROM ${this.from} WHERE id IN (${handles.map(literal).join(', ')}) AND ${where}`);
    const parsed = (name: string, value: unknown): unknown =>
      FACT_COLUMNS.includes(name) || value === null ? value : JSON.parse(String(value));
    return new Map(
      rows.map(([id, ...values]) => [
        id,
        Object.fromEntries(columns.map((name, at) => [name, parsed(name, values[at])])),
      ]),
    );
  }
}
