import { LRUCache } from 'lru-cache';
import type { FileState } from '../../../model/files/record.ts';
import type { Column, Test } from '../../../model/filter/condition.ts';
import { entriesIn, entryPasses } from '../../../model/filter/evaluate.ts';
import type { Database } from './database.ts';

const MAX_VALUES = 4000;
const MAX_VALUE_BYTES = 200;
const MAX_RANGES = 12;
const UNSET = -1;

/**
 * A column that has few distinct values, kept a second time as small integers. DuckDB compares and counts those
 * several times faster than text, and a test need only be put to each distinct value once.
 */
export class Codes {
  readonly name: string;
  readonly #column: Column;
  /** By code. They begin in order, so that a range of dates is a range of codes. */
  readonly #values: string[];
  readonly #codes: Map<string, number>;
  readonly #tests = new LRUCache<string, string>({ max: 100 });
  /** The column has come to hold too many values, and these codes are no longer right. */
  outgrown = false;

  private constructor(name: string, column: Column, values: string[]) {
    this.name = name;
    this.#column = column;
    this.#values = values;
    this.#codes = new Map(values.map((value, code) => [value, code]));
  }

  static mayFit({ source, key, kind, multiple }: Column): boolean {
    if (source === 'builtIn') return ['kind', 'share', 'extension', 'contentType'].includes(key);
    return source === 'field' && !multiple && (kind === 'text' || kind === 'date');
  }

  /** Adds the column `name` to the table, unless the text column `from` has too many values or long ones. */
  static async add(
    database: Database,
    name: string,
    column: Column,
    from: string,
  ): Promise<Codes | undefined> {
    const [[estimate, longest] = [0, 0]] = await database.tuples<[number, number | null]>(
      `SELECT approx_count_distinct(${from})::INTEGER, max(strlen(${from}))::INTEGER FROM files`,
    );
    if (estimate > MAX_VALUES / 2 || (longest ?? 0) > MAX_VALUE_BYTES) return undefined;
    await database.run(`ALTER TABLE files ADD COLUMN ${name} SMALLINT DEFAULT ${UNSET}`);
    if (longest === null) return new Codes(name, column, []);

    const type = `${name}_values`;
    // ALTER also converts deleted rows, whose values the type may lack.
    const code = `enum_code(TRY_CAST(${from} AS ${type}))::SMALLINT`;
    await database.run(`
      CREATE TYPE ${type} AS ENUM (SELECT DISTINCT ${from} FROM files WHERE ${from} IS NOT NULL ORDER BY 1);
      ALTER TABLE files ALTER ${name} TYPE SMALLINT USING coalesce(${code}, ${UNSET})`);
    const values = await database.tuples<[string]>(`SELECT unnest(enum_range(NULL::${type}))`);
    return new Codes(name, column, values.flat());
  }

  /** The code for a file that is being added. A new value gets the next one. */
  codeOf(file: FileState): number {
    const [entry] = entriesIn(this.#column, file);
    if (entry === undefined || this.outgrown) return UNSET;
    const value = String(entry);
    if (!this.#codes.has(value)) {
      this.outgrown = this.#values.length >= MAX_VALUES || Buffer.byteLength(value) > MAX_VALUE_BYTES;
      this.#codes.set(value, this.#values.push(value) - 1);
      this.#tests.clear();
    }
    return this.#codes.get(value) ?? UNSET;
  }

  textOf(code: number): string | null {
    return this.#values[code] ?? null;
  }

  /** SQL that holds where the value passes the test, unless the codes that do are too scattered. */
  passingSql(test: Test): string | undefined {
    const key = JSON.stringify(test);
    const sql = this.#tests.get(key) ?? this.#rangesSql(test);
    this.#tests.set(key, sql);
    return sql || undefined;
  }

  #rangesSql(test: Test): string {
    const passing =
      test.op === 'in'
        ? test.values
            .flatMap((value) => this.#codes.get(value as string) ?? [])
            .sort((left, right) => left - right)
        : this.#values.flatMap((value, code) => (entryPasses(test, value) ? [code] : []));
    const ranges: { from: number; to: number }[] = [];
    for (const code of passing) {
      const last = ranges.at(-1);
      if (last && code <= last.to + 1) last.to = code;
      else ranges.push({ from: code, to: code });
    }
    if (ranges.length > MAX_RANGES) return '';
    const parts = ranges.map(
      ({ from, to }) => `${this.name} ${from === to ? `= ${from}` : `BETWEEN ${from} AND ${to}`}`,
    );
    return parts.length === 0 ? 'false' : `(${parts.join(' OR ')})`;
  }
}
