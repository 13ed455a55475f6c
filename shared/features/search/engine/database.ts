import { mkdtemp, rm } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import {
  type DuckDBConnection,
  DuckDBInstance,
  type DuckDBMaterializedResult,
  type DuckDBValue,
} from '@duckdb/node-api';
import type { Environment } from '../../../aws/environment.ts';

/** The rest of the function's memory is for Node, and for what DuckDB does not count. */
const MEMORY_SHARE = 0.65;

/** An in-memory DuckDB with a scratch folder, the only place where Lambda lets it write. */
export class Database {
  readonly folder: string;
  readonly #instance: DuckDBInstance;
  readonly #connection: DuckDBConnection;
  readonly #idle: DuckDBConnection[] = [];
  readonly #reading = new Set<Promise<unknown>>();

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

  async rows<T>(sql: string): Promise<T[]> {
    return (await (await this.#read(sql)).getRowObjects()) as T[];
  }

  async tuples<T extends unknown[]>(sql: string): Promise<T[]> {
    const result = await this.#read(sql);
    // The result is whole already, and fetching its chunks would cost a trip to another thread for each.
    return Array.from({ length: result.chunkCount }).flatMap((_, at) => result.getChunk(at).getRows() as T[]);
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
