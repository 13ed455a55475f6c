import type { DuckDBBitValue } from '@duckdb/node-api';
import { LRUCache } from 'lru-cache';
import type { HasWords, InContent, WordTest } from '../../../model/filter/condition.ts';
import { wordPattern } from '../../../model/filter/word-patterns.ts';
import { MEGABYTE } from '../../../util/bytes.ts';
import type { Database } from './database.ts';
import { literal } from './dialect.ts';
import { Slots } from './slots.ts';

/** So many terms are named one by one, which lets DuckDB skip all other parts of the table. */
const MAX_NAMED_TERMS = 40;
const LAST_CHARACTER = '\u{10ffff}';

/** The terms are in order, so a range of them is quick to find, and numbers come before all letters. */
function termSql(test: WordTest): string {
  const { word, before, after, misspelt } = test;
  const narrowed = /^\d/.test(word) ? '' : `word >= 'a' AND `;
  if (misspelt) return `${narrowed}regexp_full_match(word, ${literal(wordPattern(test))})`;
  if (before === 'anything') return `${narrowed}${after ? 'contains' : 'ends_with'}(word, ${literal(word)})`;
  const plain = after
    ? `word BETWEEN ${literal(word)} AND ${literal(word + LAST_CHARACTER)}`
    : `word = ${literal(word)}`;
  if (!before) return plain;
  const padded = `word BETWEEN '0' AND '0:' AND regexp_full_match(word, ${literal(wordPattern(test))})`;
  return `((${plain}) OR (${padded}))`;
}

interface Uses {
  sql: string;
  /** How many rows it gives. Where there are many terms it is only a lower bound. */
  count: number;
}

/** Looks words up in the attached database of `writeReadyWords`. That never changes, so answers are kept. */
export class WordSearch {
  readonly #database: Database;
  readonly #rows: number;
  readonly #found = new LRUCache<string, Slots>({
    maxSize: 16 * MEGABYTE,
    sizeCalculation: ({ byteLength }, key) => byteLength + key.length,
  });

  constructor(database: Database, rows: number) {
    this.#database = database;
    this.#rows = rows;
  }

  async slotsOf(leaf: HasWords | InContent): Promise<Slots> {
    const key = JSON.stringify(leaf);
    const slots = this.#found.get(key) ?? (await this.#lookUp(leaf));
    this.#found.set(key, slots);
    return slots;
  }

  async #lookUp(leaf: HasWords | InContent): Promise<Slots> {
    const uses =
      leaf.op === 'hasWords' ? await this.#phrase(leaf) : await this.#uses('content_', termSql(leaf.word));
    if (uses.count === 0) return new Slots();
    const last = Math.ceil(this.#rows / 8) * 8 - 1;
    const [[bits] = [null]] = await this.#database.tuples<[DuckDBBitValue | null]>(
      `SELECT bitstring_agg(slot, 0, ${last}) FROM (${uses.sql})`,
    );
    // The first byte says how many bits are padding, which are none.
    return new Slots(bits ? new Uint8Array(bits.data.subarray(1)) : undefined);
  }

  async #uses(prefix: string, where: string): Promise<Uses> {
    const terms = `FROM words.${prefix}terms WHERE ${where}`;
    const some = await this.#database.tuples<[number, number]>(
      `SELECT term, uses ${terms} LIMIT ${MAX_NAMED_TERMS + 1}`,
    );
    const wanted = some.length > MAX_NAMED_TERMS ? `SELECT term ${terms}` : some.map(([term]) => term).join();
    return {
      sql: `FROM words.${prefix}uses WHERE term IN (${wanted})`,
      count: some.reduce((sum, [, uses]) => sum + uses, 0),
    };
  }

  /** The places where the phrase begins, narrowed down from its rarest word on. */
  async #phrase({ lines, words }: HasWords): Promise<Uses> {
    const inLines = `list_contains([${lines.map(literal).join(', ')}], line)`;
    const all = await Promise.all(
      words.map(async (word, at) => {
        const { sql, count } = await this.#uses('', `${termSql(word)} AND ${inLines}`);
        return { sql: `SELECT slot, entry, place - ${at} AS start ${sql}`, count };
      }),
    );
    return all
      .sort((left, right) => left.count - right.count)
      .reduce((rarer, { sql }) => ({
        sql: `FROM (${sql}) SEMI JOIN (${rarer.sql}) USING (slot, entry, start)`,
        count: rarer.count,
      }));
  }
}
