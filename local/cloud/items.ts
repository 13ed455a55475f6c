import { Stream } from 'node:stream';
import type { Item } from '../../shared/aws/items.ts';
import type { Sqlite } from './sqlite.ts';

type Done<T = undefined> = (error: null, result?: T) => void;

/** A stretch of keys, in the words of LevelDB, for which dynalite was written. A limit of -1 means none. */
interface KeyRange {
  gt?: string;
  gte?: string;
  lt?: string;
  lte?: string;
  reverse?: boolean;
  limit?: number;
}

const BOUNDS = { gt: '>', gte: '>=', lt: '<', lte: '<=' } as const;

/** Hears of each change of a table, inside the transaction that makes it. */
export interface Journal {
  notePut(json: string): void;
  noteRemoval(json: string): void;
}

/**
 * One table's items, for dynalite to keep in SQLite. Its own LevelDB costs a trip to another thread for each
 * key, and could not change an item and its stream in one transaction.
 */
export class ItemStore {
  readonly #sqlite: Sqlite;
  readonly #table: string;
  readonly #journal: Journal | undefined;

  constructor(sqlite: Sqlite, name: string, journal?: Journal) {
    this.#sqlite = sqlite;
    this.#table = `"items of ${name}"`;
    this.#journal = journal;
    sqlite.define(`CREATE TABLE IF NOT EXISTS ${this.#table} (key TEXT PRIMARY KEY, item TEXT)`);
  }

  /** Reads and writes never wait, so nothing can come between a condition and its write. */
  lock(_key: string, work: (release: <T>(done: T) => T) => void): void {
    work((done) => done);
  }

  get(key: string, done: Done<Item>): void {
    const row = this.#sqlite.get<{ item: string }>(`SELECT item FROM ${this.#table} WHERE key = ?`, key);
    done(null, row && JSON.parse(row.item));
  }

  put(key: string, item: Item, done: Done): void {
    const json = JSON.stringify(item);
    this.#sqlite.transaction(() => {
      this.#sqlite.run(
        `INSERT INTO ${this.#table} VALUES (?, ?) ON CONFLICT DO UPDATE SET item = excluded.item`,
        ...[key, json],
      );
      this.#journal?.notePut(json);
    });
    done(null);
  }

  del(key: string, done: Done): void {
    this.#sqlite.transaction(() => {
      const row = this.#sqlite.get<{ item: string }>(
        `DELETE FROM ${this.#table} WHERE key = ? RETURNING item`,
        key,
      );
      if (row) this.#journal?.noteRemoval(row.item);
    });
    done(null);
  }

  /** Emits `data` for each item and then `end`, unless its reader has had enough and destroys it. */
  createValueStream(range: KeyRange): Stream {
    let isWanted = true;
    const destroy = (): void => {
      isWanted = false;
    };
    const values = Object.assign(new Stream(), { destroy });
    queueMicrotask(() => {
      try {
        for (const { item } of this.#rowsIn(range)) {
          values.emit('data', JSON.parse(item));
          if (!isWanted) return;
        }
        values.emit('end');
      } catch (error) {
        values.emit('error', error);
      }
    });
    return values;
  }

  #rowsIn({ reverse, limit = -1, ...range }: KeyRange): Iterable<{ item: string }> {
    const bounds = (Object.keys(BOUNDS) as (keyof typeof BOUNDS)[]).filter((bound) => range[bound]);
    const within = ['true', ...bounds.map((bound) => `key ${BOUNDS[bound]} ?`)].join(' AND ');
    return this.#sqlite.iterate(
      `SELECT item FROM ${this.#table} WHERE ${within} ORDER BY key ${reverse ? 'DESC' : 'ASC'} LIMIT ?`,
      ...[...bounds.map((bound) => range[bound] ?? ''), limit],
    );
  }
}
