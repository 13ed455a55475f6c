import { rm, writeFile } from 'node:fs/promises';
import type { FileState } from '../../../model/files/record.ts';
import { batches, chunks } from '../../../util/collections.ts';
import type { Codes } from '../engine/codes.ts';
import { ROW_COLUMNS, toRow } from '../rows.ts';
import type { Database } from './database.ts';
import { DETAILS_APART, ID_HASH_SQL, idHash, type Layout } from './ready-files.ts';
import { COLUMN_NAMES, countRows, jsonLinesSql } from './row-files.ts';
import { Slots, slotsSql } from './slots.ts';

const UPSERT_LIMITS = { count: 10_000, bytes: 16 * 1024 * 1024 };
const INCOMING_COLUMNS = { ...ROW_COLUMNS, slot: 'INTEGER', codes: 'SMALLINT[]' };
const ROW_SQL = [
  'slot',
  `${ID_HASH_SQL} AS id_hash`,
  DETAILS_APART,
  ...COLUMN_NAMES.filter((name) => name !== '"details"'),
].join(', ');

interface Place {
  slot: number;
  version: number;
}

/**
 * The table `recent`, in memory: the files that have changed since the ready database was written, with the
 * same columns. A file keeps its slot, so its row here stands in for the one there.
 */
export class RecentRows {
  readonly readyRows: number;
  /** How many slots are in use. */
  rows: number;
  /** How many rows were written here. */
  count = 0;
  /** The rows of the ready database that are out of date. */
  replaced = new Slots();
  readonly #database: Database;
  readonly #layout: Layout | undefined;
  readonly #codes: Codes[];

  constructor(database: Database, layout: Layout | undefined, codes: Codes[]) {
    this.#database = database;
    this.#layout = layout;
    this.#codes = codes;
    this.readyRows = layout?.rows ?? 0;
    this.rows = this.readyRows;
  }

  /** The newest row of each file. */
  get from(): string {
    if (!this.#layout) return 'recent';
    return this.count === 0 ? 'ready.files' : 'files';
  }

  /** With a ready database, the table is only made for the first change. */
  async create(): Promise<void> {
    if (!this.#layout) {
      const columns = Object.entries(INCOMING_COLUMNS).map(([name, type]) => `NULL::${type} AS "${name}"`);
      return this.#database.run(
        `CREATE TABLE recent AS SELECT ${ROW_SQL} FROM (SELECT ${columns.join(', ')}) LIMIT 0`,
      );
    }
    await this.#database.run(`
      CREATE TABLE recent AS SELECT *, '' AS words FROM ready.files LIMIT 0;
      CREATE VIEW files AS
        SELECT * FROM ready.files ANTI JOIN recent USING (slot) UNION ALL SELECT * EXCLUDE (words) FROM recent`);
  }

  /** Fills the empty table from a snapshot that has no ready database. */
  async load(rows: string): Promise<void> {
    await this.#database.run(`INSERT INTO recent BY NAME SELECT ${ROW_SQL} FROM ${rows}`);
    this.count = await countRows(this.#database, 'recent');
    this.rows = this.count;
  }

  /** Selects from these very rows. Each table is asked for its own, so that the ready one uses its index. */
  selectSql(columns: string, slots: number[]): string {
    const inReady = Map.groupBy(slots, (slot) => slot < this.readyRows && !this.replaced.has(slot));
    return [...inReady]
      .map(([isReady, some]) => {
        return `SELECT ${columns} FROM ${isReady ? 'ready.files' : 'recent'} WHERE ${slotsSql(some, this.rows)}`;
      })
      .join(' UNION ALL ');
  }

  async placesOf(ids: string[]): Promise<Map<string, Place>> {
    if (ids.length === 0 || this.rows === 0) return new Map();
    const hashes = `SELECT unnest(string_split('${ids.map(idHash).join()}', ','))::UINTEGER`;
    const slots = await this.#database.tuples<[number]>(
      `SELECT slot FROM ${this.from} WHERE id_hash IN (${hashes})`,
    );
    if (slots.length === 0) return new Map();
    const found = await this.#database.tuples<[string, number, number]>(
      this.selectSql('id, slot, version', slots.flat()),
    );
    return new Map(found.map(([id, slot, version]) => [id, { slot, version }]));
  }

  /** The highest version of a file wins, so repeats and any order are harmless. */
  async upsert(files: FileState[]): Promise<void> {
    const newest = new Map<string, FileState>();
    for (const file of files) {
      if (file.version > (newest.get(file.id)?.version ?? 0)) newest.set(file.id, file);
    }
    for (const some of chunks([...newest.values()], UPSERT_LIMITS.count)) {
      const places = await this.placesOf(some.map(({ id }) => id));
      const rows = some
        .filter(({ id, version }) => version > (places.get(id)?.version ?? 0))
        .map((file) => {
          const slot = places.get(file.id)?.slot ?? this.rows++;
          const codes = this.#codes.map((column) => column.codeOf(file));
          return { slot, line: JSON.stringify({ ...toRow(file), slot, codes }) };
        });
      for (const batch of batches(rows, UPSERT_LIMITS, ({ line }) => line.length)) await this.#insert(batch);
    }
  }

  async #insert(rows: { slot: number; line: string }[]): Promise<void> {
    if (this.#layout && this.count === 0) await this.create();
    const file = this.#database.scratchFile('ndjson');
    await writeFile(file, rows.map(({ line }) => line).join('\n'));
    const longest = rows.reduce((most, { line }) => Math.max(most, 3 * line.length), 1 << 20);
    const slots = rows.map(({ slot }) => slot);
    const columns = [
      ROW_SQL,
      ...(this.#layout?.stored ?? []).map(({ expression, name }) => `${expression} AS ${name}`),
      ...this.#codes.map(({ name }, at) => `codes[${at + 1}] AS ${name}`),
    ];
    await this.#database.run(`
      DELETE FROM recent WHERE ${slotsSql(slots, this.rows)};
      INSERT INTO recent BY NAME SELECT ${columns.join(', ')} FROM ${jsonLinesSql([file], INCOMING_COLUMNS, longest)}`);
    await rm(file);
    this.count += rows.length;
    this.replaced = this.replaced.or(Slots.of(slots.filter((slot) => slot < this.readyRows)));
  }
}
