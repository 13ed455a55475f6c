import type { FileState } from '../../files/record.ts';
import { type Column, type Condition, columnsIn } from '../../filter/condition.ts';
import { batches } from '../../util/collections.ts';
import type { Database } from './database.ts';
import { ROW_COLUMNS, toRow } from './rows.ts';
import { conditionSql, extraction, literal, sqlType } from './sql.ts';

const COLUMN_NAMES = Object.keys(ROW_COLUMNS)
  .map((name) => `"${name}"`)
  .join(', ');
const UPSERT_LIMITS = { count: 20_000, bytes: 16 * 1024 * 1024 };

/** Any further column is read from the JSON each time, which is slower and takes no memory. */
const MAX_TYPED_COLUMNS = 64;

/** The table `files`. A field gets a typed column of its own when a query first needs it. */
export class FileIndex {
  readonly database: Database;
  /** The names of the typed columns, by the expression that fills them. */
  readonly #typed = new Map<string, string>();

  private constructor(database: Database) {
    this.database = database;
  }

  static async create(database: Database, parquetFile?: string): Promise<FileIndex> {
    const columns = Object.entries(ROW_COLUMNS).map(([name, type]) => `"${name}" ${type}`);
    await database.run(`CREATE TABLE files (${columns.join(', ')})`);
    if (parquetFile)
      await database.run(
        `INSERT INTO files SELECT ${COLUMN_NAMES} FROM read_parquet(${literal(parquetFile)})`,
      );
    return new FileIndex(database);
  }

  /** The highest version of a file wins, so repeats and any order are harmless. */
  async upsert(files: FileState[]): Promise<void> {
    const newest = new Map<string, FileState>();
    for (const file of files) {
      if (file.version > (newest.get(file.id)?.version ?? 0)) newest.set(file.id, file);
    }
    const rows = [...newest.values()].map((file) => JSON.stringify(toRow(file)));
    const shape = literal(JSON.stringify([ROW_COLUMNS]));
    const typed = [...this.#typed.keys()].map((expression) => `, ${expression}`).join('');
    for (const batch of batches(rows, UPSERT_LIMITS, (row) => row.length)) {
      await this.database.run(
        `CREATE OR REPLACE TEMP TABLE incoming AS SELECT unnest(from_json($1, ${shape}), recursive := true)`,
        [`[${batch.join(',')}]`],
      );
      await this.database.run(`
        DELETE FROM files USING incoming WHERE files.id = incoming.id AND files.version < incoming.version;
        INSERT INTO files SELECT ${COLUMN_NAMES}${typed} FROM incoming ANTI JOIN files USING (id)`);
    }
  }

  /** Must come before `nameOf` for these columns. Attributes get none, since anyone can make up names for them. */
  async prepare(columns: Column[]): Promise<void> {
    for (const column of columns) {
      const expression = extraction(column);
      if (column.source !== 'field' || this.#typed.has(expression)) continue;
      if (this.#typed.size === MAX_TYPED_COLUMNS) return;
      const name = `typed_${this.#typed.size}`;
      await this.database.run(`
        ALTER TABLE files ADD COLUMN ${name} ${sqlType(column)};
        ALTER TABLE files ALTER ${name} TYPE ${sqlType(column)} USING ${expression}`);
      this.#typed.set(expression, name);
    }
  }

  nameOf(column: Column): string {
    const expression = extraction(column);
    return this.#typed.get(expression) ?? expression;
  }

  /** A condition as SQL, with its columns prepared. */
  async sqlOf(condition: Condition): Promise<string> {
    await this.prepare(columnsIn(condition));
    return conditionSql(condition, (column) => this.nameOf(column));
  }

  /** The same, for the files that answers may hold. */
  async whereSql(condition: Condition): Promise<string> {
    return `live AND ${await this.sqlOf(condition)}`;
  }

  /** Writes a snapshot. Tombstones stay in it for a while, to beat older versions that arrive late. */
  async save(parquetFile: string, dropTombstonesBefore: string): Promise<void> {
    const kept = `"deletedAt" IS NULL OR "deletedAt" >= ${literal(dropTombstonesBefore)}`;
    await this.copy(`SELECT ${COLUMN_NAMES} FROM files WHERE ${kept}`, parquetFile);
  }

  async copy(select: string, parquetFile: string): Promise<void> {
    const target = `'${parquetFile.replaceAll("'", "''")}'`;
    await this.database.run(`COPY (${select}) TO ${target} (FORMAT parquet, COMPRESSION zstd)`);
  }
}
