/** Search in ClickHouse over HTTP, while edits arrive. The engine is the one that the tests use. */

import { mkdtemp, rm } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { ownerServices } from '../local/owner-services.ts';
import { type Runner, startRunner } from '../local/runner.ts';
import { type Client, createClient } from '../shared/contract/client.ts';
import { appendChanges } from '../shared/core/relay/feed.ts';
import type { Services } from '../shared/core/services.ts';
import { Connection } from '../shared/features/search/clickhouse/connection.ts';
import { literal } from '../shared/features/search/clickhouse/dialect.ts';
import { COLUMN_NAMES } from '../shared/features/search/duckdb/row-files.ts';
import { type ClickHouseCopy, engineState } from '../shared/features/search/engines.ts';
import type { Change } from '../shared/model/files/record.ts';
import { PASSWORD, startClickHouse, USERNAME } from '../test/clickhouse/engine.ts';
import { invoiceRows } from './invoice-rows.ts';
import { invoice, SCHEMA } from './invoices.ts';
import { CASES } from './search.ts';
import { check, type Latency, latencyOf, timed } from './search-process.ts';

const ROUNDS = 10;
const EDIT_EVERY_MS = 200;
const LOAD_SECONDS = 3600;

async function copyInUse(services: Services): Promise<ClickHouseCopy> {
  for (let tries = 0; tries < 300; tries++, await sleep(100)) {
    const { clickHouse } = await engineState(services);
    if (clickHouse) return clickHouse;
  }
  throw new Error('Search has not moved to ClickHouse.');
}

/** Returns how many seconds the rows took to load. */
async function seed({ connection, cloud }: Runner, api: Client, files: number): Promise<number> {
  await api.schema.putDraft({ body: SCHEMA });
  await api.schema.promote();
  const services = ownerServices('snapshot', connection, { AWS_LAMBDA_FUNCTION_MEMORY_SIZE: '3008' });
  const copy = await copyInUse(services);
  // This gives the fields their columns.
  await cloud.runtime.invoke('tick', '{}');
  const [rows, columns] = [await invoiceRows(services.environment, files), COLUMN_NAMES.join(', ')];
  const direct = new Connection(copy, PASSWORD, LOAD_SECONDS);
  const insert = `INSERT INTO ${copy.prefix}_files (${columns}) SELECT ${columns} FROM file(${literal(rows)})`;
  const loadMs = await timed(() => direct.run(insert));
  await direct.close();
  return Math.round(loadMs / 1000);
}

/** The invoices are in search alone, so an edit goes straight to the feed, as the relay would put it there. */
function editor({ connection }: Runner, files: number): () => Promise<string> {
  const services = ownerServices('relay', connection);
  let edits = 0;
  return async () => {
    const [file, result] = [invoice((++edits * 7919) % files), `edit-${edits}`];
    const fields = { ...file.fields, result };
    const change: Change = {
      event: 'file.fields_changed',
      at: file.modifiedAt,
      source: 'user',
      by: null,
      user: null,
      previous: { result: null },
    };
    await appendChanges(services, [{ ...file, version: 1 + edits, fields, change, operations: [] }]);
    return result;
  };
}

async function measure(runner: Runner, api: Client, files: number): Promise<Record<string, Latency>> {
  const edit = editor(runner, files);
  const stopping = new AbortController();
  const editing = (async () => {
    while (!stopping.signal.aborted) await Promise.all([edit(), sleep(EDIT_EVERY_MS)]);
  })();
  try {
    const latencies: Record<string, Latency> = {};
    for (const { name, run } of CASES)
      latencies[name] = await latencyOf(ROUNDS, (round) => run(api, round, files));
    latencies['an edit until it is found'] = await latencyOf(ROUNDS, async () => {
      const filter = { result: { _eq: await edit() } };
      check((await api.search.query({ body: { filter } })).total === 1, 'the edit');
    });
    return latencies;
  } finally {
    stopping.abort();
    await editing;
  }
}

export async function benchClickHouse(files: number): Promise<object> {
  const [data, engine] = [await mkdtemp(join(tmpdir(), 'fieldstone-bench-')), await startClickHouse()];
  const clickHouse = { url: engine.url, username: USERNAME, password: PASSWORD };
  const runner = await startRunner({ port: 0, data, clickHouse });
  try {
    const api = createClient(runner.connection);
    const loadSeconds = await seed(runner, api, files);
    return { files, loadSeconds, latencies: await measure(runner, api, files) };
  } finally {
    await runner.stop();
    await engine.stop();
    await rm(data, { recursive: true, force: true });
  }
}
