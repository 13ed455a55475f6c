import { mkdtemp, rm } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { type DuckDBConnection, DuckDBInstance, type DuckDBMaterializedResult } from '@duckdb/node-api';
import type { Environment } from '../../../aws/environment.ts';
import { fileLiteral } from './dialect.ts';

/** `share` is how much of the function's memory DuckDB may take. The rest is for Node, and what DuckDB does not count. */
const PURPOSES = {
  searching: {
    share: 0.4,
    settings: {
      // Our joins have their small side on the right. DuckDB cannot tell which that is, and would guess.
      disabled_optimizers: 'join_order,build_side_probe_side',
      allocator_background_threads: 'true',
    },
  },
  folding: { share: 0.55, settings: {} },
};

/** Later formats compress text in a way that makes single rows three times slower to fetch. */
const STORAGE_VERSION = 'v1.2.0';

/** An in-memory DuckDB with a scratch folder, the only place where Lambda lets it write. */
export class Database {
  readonly folder: string;
  readonly #instance: DuckDBInstance;
  readonly #connection: DuckDBConnection;
  #files = 0;
  readonly #idle: DuckDBConnection[] = [];
  readonly #reading = new Set<Promise<unknown>>();

  private constructor(folder: string, instance: DuckDBInstance, connection: DuckDBConnection) {
    this.folder = folder;
    this.#instance = instance;
    this.#connection = connection;
  }

  static async open(environment: Environment, purpose: keyof typeof PURPOSES): Promise<Database> {
    const folder = await mkdtemp(join(environment.optional('TMPDIR') ?? tmpdir(), 'fieldstone-'));
    const memoryMb = Number(environment.require('AWS_LAMBDA_FUNCTION_MEMORY_SIZE'));
    const { share, settings } = PURPOSES[purpose];
    const instance = await DuckDBInstance.create(':memory:', {
      memory_limit: `${Math.floor(memoryMb * share)}MB`,
      home_directory: folder,
      temp_directory: join(folder, 'spill'),
      autoinstall_known_extensions: 'false',
      autoload_known_extensions: 'false',
      preserve_insertion_order: 'false',
      ...settings,
    });
    return new Database(folder, instance, await instance.connect());
  }

  /** A name that no other file has. */
  scratchFile(extension: string): string {
    return join(this.folder, `${this.#files++}.${extension}`);
  }

  async run(sql: string): Promise<void> {
    await this.#connection.run(sql);
  }

  attach(file: string, name: string): Promise<void> {
    return this.run(`ATTACH ${fileLiteral(file)} AS ${name} (READ_ONLY)`);
  }

  /** Makes a database in a new file. The statements call it `written`. */
  write(file: string, statements: string): Promise<void> {
    const attach = `ATTACH ${fileLiteral(file)} AS written (STORAGE_VERSION '${STORAGE_VERSION}')`;
    return this.run(`${attach}; ${statements}; CHECKPOINT written; DETACH written`);
  }

  async tuples<T extends unknown[]>(sql: string): Promise<T[]> {
    const result = await this.#read(sql);
    // The result is whole already, and fetching its chunks would cost a trip to another thread for each.
    const rows = Array.from({ length: result.chunkCount }).flatMap((_, at) => result.getChunk(at).getRows());
    return rows.map((row) => row.map((value) => (typeof value === 'bigint' ? Number(value) : value)) as T);
  }

  /** Each read takes a connection to itself, so that the parts of one answer run side by side. */
  async #read(sql: string): Promise<DuckDBMaterializedResult> {
    const connection = this.#idle.pop() ?? (await this.#instance.connect());
    const reading = connection.run(sql);
    this.#reading.add(reading);
    try {
      return await reading;
    } finally {
      this.#reading.delete(reading);
      this.#idle.push(connection);
    }
  }

  async close(): Promise<void> {
    await Promise.allSettled(this.#reading);
    for (const connection of [this.#connection, ...this.#idle]) connection.closeSync();
    this.#instance.closeSync();
    await rm(this.folder, { recursive: true, force: true });
  }
}
