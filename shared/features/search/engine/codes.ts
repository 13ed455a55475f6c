import { LRUCache } from 'lru-cache';
import type { FileState } from '../../../model/files/record.ts';
import type { Column, Test } from '../../../model/filter/condition.ts';
import { entriesIn, entryPasses } from '../../../model/filter/evaluate.ts';

export const MAX_CODES = 4000;
export const MAX_CODE_BYTES = 200;
const MAX_RANGES = 12;
export const UNSET_CODE = -1;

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

  constructor(name: string, column: Column, values: string[]) {
    this.name = name;
    this.#column = column;
    this.#values = values;
    this.#codes = new Map(values.map((value, code) => [value, code]));
  }

  static mayFit({ source, key, kind, multiple }: Column): boolean {
    if (source === 'builtIn') return ['kind', 'share', 'extension', 'contentType'].includes(key);
    return source === 'field' && !multiple && (kind === 'text' || kind === 'date');
  }

  /** The code for a file that is being added. A new value gets the next one. */
  codeOf(file: FileState): number {
    const [entry] = entriesIn(this.#column, file);
    if (entry === undefined || this.outgrown) return UNSET_CODE;
    const value = String(entry);
    if (!this.#codes.has(value)) {
      this.outgrown = this.#values.length >= MAX_CODES || Buffer.byteLength(value) > MAX_CODE_BYTES;
      this.#codes.set(value, this.#values.push(value) - 1);
      this.#tests.clear();
    }
    return this.#codes.get(value) ?? UNSET_CODE;
  }

  textOf(code: number): string | null {
    return this.#values[code] ?? null;
  }

  /** SQL for what `map` makes of each row's value, which is worked out once for each distinct one. */
  mappedSql(map: (value: string) => string): string {
    return `[NULL, ${this.#values.map(map).join(', ')}][${this.name} + 2]`;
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
