import type { DuckDBBitValue } from '@duckdb/node-api';
import { LRUCache } from 'lru-cache';
import type { HasWords, InContent, WordTest } from '../../../model/filter/condition.ts';
import { wordPattern } from '../../../model/filter/word-patterns.ts';
import { MEGABYTE } from '../../../util/bytes.ts';
import type { Database } from './database.ts';
import { literal } from './dialect.ts';
import { Slots } from './slots.ts';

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

/** The rows that have a phrase, by the name of the line that it is in. */
type Found = Map<string, Slots>;

const CONTENT = '$content';

/** Looks words up in the attached database of `writeReadyWords`. That never changes, so answers are kept. */
export class WordSearch {
  readonly #database: Database;
  readonly #rows: number;
  readonly #found = new LRUCache<string, Found>({
    maxSize: 16 * MEGABYTE,
    sizeCalculation: (found, key) =>
      [...found.values()].reduce((sum, { byteLength }) => sum + byteLength, key.length),
  });
  /** A ranked search asks for the same phrase in several lines at once. */
  readonly #finding = new Map<string, Promise<Found>>();

  constructor(database: Database, rows: number) {
    this.#database = database;
    this.#rows = rows;
  }

  async slotsOf(leaf: HasWords | InContent): Promise<Slots> {
    const key = JSON.stringify(leaf.op === 'hasWords' ? leaf.words : leaf.word);
    const found = this.#found.get(key) ?? (await this.#findOnce(key, leaf));
    const lines = leaf.op === 'hasWords' ? leaf.lines : [CONTENT];
    return lines.reduce((slots, line) => slots.or(found.get(line) ?? new Slots()), new Slots());
  }

  async #findOnce(key: string, leaf: HasWords | InContent): Promise<Found> {
    const finding = this.#finding.get(key) ?? this.#find(leaf);
    this.#finding.set(key, finding);
    const found = await finding.finally(() => this.#finding.delete(key));
    this.#found.set(key, found);
    return found;
  }

  async #find(leaf: HasWords | InContent): Promise<Found> {
    const uses =
      leaf.op === 'hasWords'
        ? await this.#phraseSql(leaf.words)
        : `SELECT slot, '${CONTENT}' AS line FROM words.content_uses
           SEMI JOIN (FROM words.content_terms WHERE ${termSql(leaf.word)}) USING (term)`;
    const last = Math.max(1, Math.ceil(this.#rows / 8)) * 8 - 1;
    const rows = await this.#database.tuples<[string, DuckDBBitValue]>(
      `SELECT line, bitstring_agg(slot, 0, ${last}) FROM (${uses}) GROUP BY line`,
    );
    // The first byte says how many bits are padding, which are none.
    return new Map(rows.map(([line, { data }]) => [line, new Slots(new Uint8Array(data.subarray(1)))]));
  }

  async #countUses(word: WordTest): Promise<number> {
    const sql = `SELECT sum(uses) FROM words.terms WHERE ${termSql(word)}`;
    return (await this.#database.tuples<[number | null]>(sql))[0]?.[0] ?? 0;
  }

  /** The places where the phrase begins, narrowed down from its rarest word on. */
  async #phraseSql(words: WordTest[]): Promise<string> {
    const all = await Promise.all(
      words.map(async (word, at) => ({
        count: words.length > 1 ? await this.#countUses(word) : 0,
        sql: `SELECT slot, line, entry, place - ${at} AS start
          FROM words.uses JOIN (SELECT term, line FROM words.terms WHERE ${termSql(word)}) USING (term)`,
      })),
    );
    return all
      .sort((left, right) => left.count - right.count)
      .map(({ sql }) => sql)
      .reduce((rarer, sql) => `FROM (${sql}) SEMI JOIN (${rarer}) USING (slot, entry, start)`);
  }
}
