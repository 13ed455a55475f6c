import { DatabaseSync, type SQLInputValue, type StatementSync } from 'node:sqlite';

export class FolderInUse extends Error {}

const SQLITE_BUSY = 5;

/** The local cloud's own durable state. It survives the death of the process, though not of the machine. */
export class Sqlite {
  readonly #database: DatabaseSync;
  readonly #statements = new Map<string, StatementSync>();

  /** Holds the file's lock until it is closed. The system frees the lock however the process ends. */
  constructor(path: string) {
    this.#database = new DatabaseSync(path);
    try {
      this.#database.exec(`
        PRAGMA locking_mode = EXCLUSIVE;
        PRAGMA journal_mode = WAL;
        PRAGMA synchronous = NORMAL;
        PRAGMA wal_autocheckpoint = 8000;
        PRAGMA cache_size = -32000;
        BEGIN EXCLUSIVE;
        COMMIT`);
    } catch (error) {
      this.#database.close();
      throw (error as { errcode?: number }).errcode === SQLITE_BUSY ? new FolderInUse() : error;
    }
  }

  define(schema: string): void {
    this.#database.exec(schema);
  }

  defineFunction(name: string, compute: (value: unknown) => number): void {
    this.#database.function(name, { deterministic: true }, compute);
  }

  /** Answers the rowid of an inserted row. */
  run(sql: string, ...values: SQLInputValue[]): number {
    return Number(this.#prepare(sql).run(...values).lastInsertRowid);
  }

  get<T>(sql: string, ...values: SQLInputValue[]): T | undefined {
    return this.#prepare(sql).get(...values) as T | undefined;
  }

  all<T>(sql: string, ...values: SQLInputValue[]): T[] {
    return this.#prepare(sql).all(...values) as T[];
  }

  iterate<T>(sql: string, ...values: SQLInputValue[]): Iterable<T> {
    return this.#prepare(sql).iterate(...values) as Iterable<T>;
  }

  transaction<T>(work: () => T): T {
    if (this.#database.isTransaction) return work();
    this.run('BEGIN');
    try {
      const result = work();
      this.run('COMMIT');
      return result;
    } catch (error) {
      this.run('ROLLBACK');
      throw error;
    }
  }

  close(): void {
    this.#database.close();
  }

  #prepare(sql: string): StatementSync {
    const statement = this.#statements.get(sql) ?? this.#database.prepare(sql);
    this.#statements.set(sql, statement);
    return statement;
  }
}
