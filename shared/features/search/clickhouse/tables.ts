import type { Config } from '../../../model/config/config.ts';
import type { FileState } from '../../../model/files/record.ts';
import { batches } from '../../../util/collections.ts';
import { storedColumnsOf } from '../engine/stored-columns.ts';
import { ROW_COLUMNS, toRow } from '../rows.ts';
import type { Connection } from './connection.ts';
import { clickHouseDialect, literal, sqlType } from './dialect.ts';

const INSERT_LIMITS = { count: 100_000, bytes: 32 * 1024 * 1024 };

const TYPES = { VARCHAR: 'String', INTEGER: 'Int32', BOOLEAN: 'Bool', DOUBLE: 'Float64' };
const OTHER_TYPES: Record<string, string> = {
  deletedAt: 'Nullable(String)',
  contentType: 'LowCardinality(Nullable(String))',
  extension: 'LowCardinality(Nullable(String))',
  flags: 'Nullable(String)',
  kind: 'LowCardinality(String)',
  share: 'LowCardinality(String)',
};

/** The highest version of a file wins, as in the feed. Small granules make the rows of a page quick to fetch. */
const NEWEST_BY_ID = 'ENGINE = ReplacingMergeTree(version) ORDER BY id SETTINGS index_granularity = 2048';

const FEED = 'feed';

/** ClickHouse refuses JSON with a whole number beyond 64 bits, and takes the same number with an exponent. */
function withShortNumbers(json: string): string {
  const shorten = (piece: string): string => (piece.startsWith('"') ? piece : Number(piece).toExponential());
  return json.replace(/"(?:[^"\\]|\\.)*"|(?<![\d.])\d{19,}/g, shorten);
}

function readable(line: string): string {
  if (!/[:,[-]\d{19}/.test(line)) return line;
  const row = JSON.parse(line);
  return JSON.stringify({ ...row, fields: withShortNumbers(row.fields) });
}

/** The three tables of one copy: the files, the words of their texts, and how far both have come. */
export class Tables {
  readonly connection: Connection;
  readonly files: string;
  readonly texts: string;
  readonly #progress: string;

  constructor(connection: Connection, prefix: string) {
    this.connection = connection;
    this.files = `${prefix}_files`;
    this.texts = `${prefix}_texts`;
    this.#progress = `${prefix}_progress`;
  }

  async create(config: Config): Promise<void> {
    const columns = Object.entries(ROW_COLUMNS).map(
      ([name, type]) => `"${name}" ${OTHER_TYPES[name] ?? TYPES[type]}`,
    );
    const definitions = [
      `${this.files} (${columns.join(', ')}) ${NEWEST_BY_ID}`,
      `${this.texts} (id String, version Int32, words String) ${NEWEST_BY_ID}`,
      `${this.#progress} (name String, position Int64) ENGINE = ReplacingMergeTree(position) ORDER BY name`,
    ];
    for (const definition of definitions)
      await this.connection.run(`CREATE TABLE IF NOT EXISTS ${definition}`);
    await this.addColumns(config);
  }

  async drop(): Promise<void> {
    for (const table of [this.files, this.texts, this.#progress])
      await this.connection.run(`DROP TABLE IF EXISTS ${table}`);
  }

  async columnNames(): Promise<Set<string>> {
    const where = `database = currentDatabase() AND table = ${literal(this.files)}`;
    return new Set(
      (await this.connection.tuples<[string]>(`SELECT name FROM system.columns WHERE ${where}`)).flat(),
    );
  }

  /** A new column is right at once. ClickHouse works it out for old rows as it reads them, until it has stored it. */
  async addColumns(config: Config): Promise<void> {
    const present = await this.columnNames();
    const lacking = storedColumnsOf(clickHouseDialect, config).filter(({ name }) => !present.has(name));
    if (lacking.length === 0) return;
    const additions = lacking.map(
      (column) => `ADD COLUMN IF NOT EXISTS ${column.name} ${sqlType(column)} DEFAULT ${column.expression}`,
    );
    await this.connection.run(`ALTER TABLE ${this.files} ${additions.join(', ')}`);
    const storing = lacking.map(({ name }) => `MATERIALIZE COLUMN ${name}`);
    await this.connection.run(`ALTER TABLE ${this.files} ${storing.join(', ')}`);
  }

  /** Takes lines of JSON from `toRow`. */
  async insertRows(lines: string[]): Promise<void> {
    for (const batch of batches(lines.map(readable), INSERT_LIMITS, (line) => line.length))
      await this.connection.insert(this.files, batch.join('\n'));
  }

  upsert(files: FileState[]): Promise<void> {
    return this.insertRows(files.map((file) => JSON.stringify(toRow(file))));
  }

  /** The number of the last feed entry that is known to be in the table. */
  async position(): Promise<number> {
    const [[position] = [0]] = await this.connection.tuples<[number]>(
      `SELECT max(position) FROM ${this.#progress} WHERE name = '${FEED}'`,
    );
    return position;
  }

  notePosition(position: number): Promise<void> {
    return this.connection.insert(this.#progress, JSON.stringify({ name: FEED, position }));
  }

  /** The keys of the segments whose words are in the table. */
  async segments(): Promise<string[]> {
    return (
      await this.connection.tuples<[string]>(`SELECT name FROM ${this.#progress} WHERE name <> '${FEED}'`)
    ).flat();
  }

  async noteSegments(keys: string[]): Promise<void> {
    const lines = keys.map((name) => JSON.stringify({ name, position: 0 }));
    if (lines.length > 0) await this.connection.insert(this.#progress, lines.join('\n'));
  }
}
