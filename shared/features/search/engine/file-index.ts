import { rm, writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import type { FileState } from '../../../model/files/record.ts';
import { type Column, type Condition, columnsIn } from '../../../model/filter/condition.ts';
import { batches, chunks } from '../../../util/collections.ts';
import { Codes } from './codes.ts';
import type { Database } from './database.ts';
import { ROW_COLUMNS, toRow } from './rows.ts';
import { conditionSql, extraction, literal, sqlType } from './sql.ts';

const COLUMN_NAMES = Object.keys(ROW_COLUMNS)
  .map((name) => `"${name}"`)
  .join(', ');
const UPSERT_LIMITS = { count: 20_000, bytes: 32 * 1024 * 1024 };

/** Any further column is read from the JSON each time, which is slower and takes no memory. */
const MAX_TYPED_COLUMNS = 64;

/** The table `files`. A field gets a typed column of its own when a query first needs it. */
export class FileIndex {
  readonly database: Database;
  /** The names of the typed columns, by the expression that fills them. */
  readonly #typed = new Map<string, string>();
  /** By the same expression. A column that was found unfit for codes has none. */
  readonly #codes = new Map<string, Codes | undefined>();
  /** Whether columns get codes. They make answers faster and change none. */
  usesCodes = true;

  private constructor(database: Database) {
    this.database = database;
  }

  static async create(database: Database, parquetFile?: string): Promise<FileIndex> {
    const columns = Object.entries(ROW_COLUMNS).map(([name, type]) => `"${name}" ${type}`);
    await database.run(`CREATE SEQUENCE slots; CREATE TABLE files (slot INTEGER, ${columns.join(', ')})`);
    if (parquetFile) {
      await database.run(
        `INSERT INTO files SELECT nextval('slots'), ${COLUMN_NAMES} FROM read_parquet(${literal(parquetFile)})`,
      );
    }
    // With a key, the rows of a page are fetched one by one, and their wide columns are never scanned.
    await database.run('ALTER TABLE files ADD PRIMARY KEY (slot)');
    return new FileIndex(database);
  }

  /** The highest version of a file wins, so repeats and any order are harmless. */
  async upsert(files: FileState[]): Promise<void> {
    const newest = new Map<string, FileState>();
    for (const file of files) {
      if (file.version > (newest.get(file.id)?.version ?? 0)) newest.set(file.id, file);
    }
    const coded = [...this.#codes.values()].filter((codes) => codes !== undefined);
    for (const some of chunks([...newest.values()], UPSERT_LIMITS.count)) {
      const lines = some.map((file) =>
        JSON.stringify({ ...toRow(file), codes: coded.map((codes) => codes.codeOf(file)) }),
      );
      for (const batch of batches(lines, UPSERT_LIMITS, (line) => line.length))
        await this.#insert(batch, coded);
    }
  }

  async #insert(lines: string[], coded: Codes[]): Promise<void> {
    const file = join(this.database.folder, 'incoming.json');
    await writeFile(file, lines.join('\n'));
    const shape = Object.entries({ ...ROW_COLUMNS, codes: 'SMALLINT[]' }).map(
      ([name, type]) => `"${name}": '${type}'`,
    );
    const longest = lines.reduce((most, line) => Math.max(most, 3 * line.length), 1 << 20);
    const added = [
      ...[...this.#typed].map(([expression, name]) => `, ${expression} AS ${name}`),
      ...coded.map(({ name }, at) => `, codes[${at + 1}] AS ${name}`),
    ];
    await this.database.run(`
      CREATE TEMP TABLE incoming AS SELECT * FROM read_json(${literal(file)},
        format = 'newline_delimited', columns = {${shape.join(', ')}}, maximum_object_size = ${longest});
      DELETE FROM files USING incoming WHERE files.id = incoming.id AND files.version < incoming.version;
      INSERT INTO files BY NAME
        SELECT nextval('slots') AS slot, ${COLUMN_NAMES}${added.join('')} FROM incoming ANTI JOIN files USING (id);
      DROP TABLE incoming`);
    await rm(file);
  }

  /** Must come before `nameOf` for these columns. Attributes get none, since anyone can make up names for them. */
  async prepare(columns: Column[]): Promise<void> {
    for (const column of columns) {
      const expression = extraction(column);
      if (column.source === 'field' && !this.#typed.has(expression)) {
        if (this.#typed.size === MAX_TYPED_COLUMNS) continue;
        const name = `typed_${this.#typed.size}`;
        await this.database.run(`
          ALTER TABLE files ADD COLUMN ${name} ${sqlType(column)};
          ALTER TABLE files ALTER ${name} TYPE ${sqlType(column)} USING ${expression}`);
        this.#typed.set(expression, name);
      }
      if (this.usesCodes && Codes.mayFit(column) && !this.#codes.has(expression)) {
        const name = `code_${this.#codes.size}`;
        this.#codes.set(expression, await Codes.add(this.database, name, column, this.nameOf(column)));
      }
    }
  }

  nameOf(column: Column): string {
    const expression = extraction(column);
    return this.#typed.get(expression) ?? expression;
  }

  codesOf(column: Column): Codes | undefined {
    const codes = this.usesCodes && Codes.mayFit(column) ? this.#codes.get(extraction(column)) : undefined;
    return codes?.outgrown ? undefined : codes;
  }

  /** A condition as SQL, with its columns prepared. */
  async sqlOf(condition: Condition): Promise<string> {
    await this.prepare(columnsIn(condition));
    return conditionSql(condition, {
      nameOf: (column) => this.nameOf(column),
      shortcut: ({ column, test }) => this.codesOf(column)?.passingSql(test),
    });
  }

  /** The same, for the files that answers may hold. */
  async whereSql(condition: Condition): Promise<string> {
    return `live AND ${await this.sqlOf(condition)}`;
  }

  /**
   * Writes a snapshot. Tombstones stay in it for a while, to beat older versions that arrive late. In the order
   * of their paths the rows compress better, and a folder's lie together.
   */
  async save(parquetFile: string, dropTombstonesBefore: string): Promise<void> {
    const kept = `"deletedAt" IS NULL OR "deletedAt" >= ${literal(dropTombstonesBefore)}`;
    await this.copy(`SELECT ${COLUMN_NAMES} FROM files WHERE ${kept} ORDER BY path`, parquetFile);
  }

  async copy(select: string, parquetFile: string): Promise<void> {
    const target = `'${parquetFile.replaceAll("'", "''")}'`;
    await this.database.run(
      `COPY (${select}) TO ${target} (FORMAT parquet, COMPRESSION zstd, ROW_GROUP_SIZE 30720)`,
    );
  }
}
