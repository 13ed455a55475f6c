import { Readable } from 'node:stream';
import { type ClickHouseClient, ClickHouseError, ClickHouseLogLevel, createClient } from '@clickhouse/client';
import { messageOf, Problem } from '../../../util/errors.ts';
import { SECOND } from '../../../util/time.ts';
import type { ClickHouseCopy } from '../engines.ts';

const SETTINGS = {
  // A filter may hold lists of a thousand values, many times over.
  max_query_size: String(32 * 1024 * 1024),
  max_ast_elements: '5000000',
  max_expanded_ast_elements: '5000000',
  // Numbers come back as the very doubles that went in, and a name means the column.
  output_format_json_quote_64bit_integers: 0,
  precise_float_parsing: 1,
  prefer_column_name_to_alias: 1,
  // What was inserted is there for the next query, on whichever replica that runs.
  async_insert: 0,
  select_sequential_consistency: '1',
} as const;

/** Whatever ClickHouse or the network refuses, the caller is told that search is out, and why. */
function unavailable(error: unknown): Problem {
  // The text of ClickHouse's error may quote the query, which names what the caller may not see.
  const code = (error as NodeJS.ErrnoException).code;
  const cause =
    error instanceof ClickHouseError
      ? `ClickHouse refused with ${error.type ?? `code ${error.code}`}`
      : `ClickHouse cannot be reached (${code ?? messageOf(error).slice(0, 100).trim()})`;
  const problem = new Problem(
    503,
    'search_unavailable',
    `Search cannot answer: ${cause}. No change is lost.`,
  );
  return Object.assign(problem, { cause: error });
}

/** A database in ClickHouse, over its HTTP interface. */
export class Connection {
  readonly #client: ClickHouseClient;

  constructor(
    { url, database, username }: Omit<ClickHouseCopy, 'prefix'>,
    password: string,
    timeoutSeconds: number,
  ) {
    // The client would take the address's path for the name of a database.
    const { origin, pathname } = new URL(url);
    this.#client = createClient({
      ...{ url: origin, pathname, database, username, password },
      application: 'fieldstone',
      request_timeout: timeoutSeconds * SECOND,
      clickhouse_settings: { ...SETTINGS, max_execution_time: timeoutSeconds },
      log: { level: ClickHouseLogLevel.OFF },
    });
  }

  async #use<T>(work: (client: ClickHouseClient) => Promise<T>): Promise<T> {
    try {
      return await work(this.#client);
    } catch (error) {
      throw unavailable(error);
    }
  }

  async run(query: string): Promise<void> {
    await this.#use((client) => client.command({ query, clickhouse_settings: { wait_end_of_query: 1 } }));
  }

  tuples<T extends unknown[]>(query: string): Promise<T[]> {
    return this.#use(async (client) => {
      const settings = { wait_end_of_query: 1 } as const;
      return (
        await client.query({ query, format: 'JSONCompactEachRow', clickhouse_settings: settings })
      ).json<T>();
    });
  }

  /** Takes an object of JSON on each line. */
  async insert(table: string, lines: string): Promise<void> {
    const query = `INSERT INTO ${table} FORMAT JSONEachRow`;
    const values = Readable.from([Buffer.from(lines)], { objectMode: false });
    await this.#use(async (client) => (await client.exec({ query, values })).stream.toArray());
  }

  async parquet(select: string): Promise<Readable> {
    return (await this.#use((client) => client.exec({ query: `${select} FORMAT Parquet` }))).stream;
  }

  close(): Promise<void> {
    return this.#client.close();
  }
}
