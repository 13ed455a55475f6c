import { mkdtemp, rm } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { type DuckDBConnection, DuckDBInstance, type DuckDBValue } from '@duckdb/node-api';
import type { Environment } from '../../aws/environment.ts';

/** The rest of the function's memory is for Node, and for what DuckDB does not count. */
const MEMORY_SHARE = 0.65;

/** An in-memory DuckDB with a scratch folder, the only place where Lambda lets it write. */
export class Database {
  readonly folder: string;
  readonly #instance: DuckDBInstance;
  readonly #connection: DuckDBConnection;

  private constructor(folder: string, instance: DuckDBInstance, connection: DuckDBConnection) {
    this.folder = folder;
    this.#instance = instance;
    this.#connection = connection;
  }

  static async open(environment: Environment): Promise<Database> {
    const folder = await mkdtemp(join(environment.optional('TMPDIR') ?? tmpdir(), 'fieldstone-'));
    const memoryMb = Number(environment.require('AWS_LAMBDA_FUNCTION_MEMORY_SIZE'));
    const instance = await DuckDBInstance.create(':memory:', {
      memory_limit: `${Math.floor(memoryMb * MEMORY_SHARE)}MB`,
      home_directory: folder,
      temp_directory: join(folder, 'spill'),
      autoinstall_known_extensions: 'false',
      autoload_known_extensions: 'false',
      preserve_insertion_order: 'false',
    });
    return new Database(folder, instance, await instance.connect());
  }

  async run(sql: string, values?: DuckDBValue[]): Promise<void> {
    await this.#connection.run(sql, values);
  }

  async rows<T>(sql: string, values?: DuckDBValue[]): Promise<T[]> {
    return (await this.#connection.runAndReadAll(sql, values)).getRowObjectsJS() as T[];
  }

  async close(): Promise<void> {
    this.#connection.closeSync();
    this.#instance.closeSync();
    await rm(this.folder, { recursive: true, force: true });
  }
}
