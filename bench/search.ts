/** Search over HTTP, with the process's memory. */

import { fork } from 'node:child_process';
import { once } from 'node:events';
import { mkdtemp, rm } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import type { Connection } from '../local/data-folder.ts';
import { type Client, createClient } from '../shared/contract/client.ts';
import { STATUSES, VENDORS } from './invoices.ts';
import { seedSearch } from './search-data.ts';
import { median, percentile } from './statistics.ts';

/** What the search function is told that it has. */
const MEMORY_MB = 1536;
const EXPORTED_ROWS = 10_000;

export interface SearchFigures {
  files: number;
  snapshotMb: number;
  /** The first search, which downloads and loads the snapshot, and types the columns that it uses. */
  coldMs: number;
  /** The most that the process ever held, with the local cloud and the other functions in it. */
  peakMemoryMb: number;
  /** By the name of each case. */
  latencies: Record<string, { medianMs: number; p95Ms: number }>;
}

function check(holds: unknown, what: string): void {
  if (!holds) throw new Error(`The benchmark got a wrong answer: ${what}.`);
}

interface Case {
  name: string;
  rounds: number;
  /** Each round asks something else, where the case has anything to vary. */
  run(api: Client, round: number, files: number): Promise<void>;
}

async function threeFilters(api: Client, round: number): Promise<void> {
  const low = (round * 617) % 7000;
  const filter = {
    status: { _eq: STATUSES[round % STATUSES.length] },
    amount: { _between: [low, low + 3000] },
    due: { _between: ['2025-07-01', '2025-12-31'] },
  };
  const { items, total } = await api.search.query({ body: { filter, sort: ['amount'], limit: 50 } });
  check(total > 0 && items.length === Math.min(total, 50), 'the filters');
}

const CASES: Case[] = [
  { name: 'three filters, sorted, first 50', rounds: 150, run: threeFilters },
  {
    name: 'a facet under one vendor',
    rounds: 150,
    async run(api, round) {
      const filter = { vendor: { _eq: `vendor-${round % VENDORS}` } };
      const { facets } = await api.search.query({ body: { filter, facets: ['status'], limit: 0 } });
      check(facets.status?.length, "a vendor's facet");
    },
  },
  {
    name: 'a facet over all files',
    rounds: 100,
    async run(api, _round, files) {
      const { facets } = await api.search.query({ body: { facets: ['status'], limit: 0 } });
      check(facets.status?.reduce((sum, { count }) => sum + count, 0) === files, 'the facet');
    },
  },
  {
    name: 'two words, first 50',
    rounds: 20,
    async run(api, round) {
      const text = `${STATUSES[round % STATUSES.length]} "vendor-${round}"`;
      check((await api.search.query({ body: { text } })).total > 0, 'the words');
    },
  },
  {
    name: 'a CSV of 10,000 rows, downloaded',
    rounds: 10,
    async run(api, _round, files) {
      const { result } = await api.sheets.export({ body: { limit: EXPORTED_ROWS }, wait: 25 });
      const csv = await (await fetch(String(result?.url))).text();
      check(csv.split('\n').length === Math.min(files, EXPORTED_ROWS) + 2, 'the export');
    },
  },
];

async function timed(work: () => Promise<void>): Promise<number> {
  const start = performance.now();
  await work();
  return Number((performance.now() - start).toFixed(1));
}

async function measure(
  api: Client,
  { rounds, run }: Case,
  files: number,
): Promise<SearchFigures['latencies'][string]> {
  const warmUps = Math.ceil(rounds / 5);
  const times: number[] = [];
  for (let round = 0; round < warmUps + rounds; round++)
    times.push(await timed(() => run(api, round, files)));
  const counted = times.slice(warmUps);
  return { medianMs: median(counted), p95Ms: percentile(counted, 0.95) };
}

export async function benchSearch(files: number): Promise<SearchFigures> {
  const folder = await mkdtemp(join(tmpdir(), 'fieldstone-bench-'));
  const server = fork(
    new URL('search-server.ts', import.meta.url),
    [join(folder, 'data'), String(MEMORY_MB)],
    {
      env: { ...process.env, AWS_EC2_METADATA_DISABLED: 'true', TMPDIR: folder },
    },
  );
  const ended = once(server, 'exit');
  const hear = async <T>(): Promise<T> => {
    const [message] = await Promise.race([once(server, 'message'), ended.then(() => [])]);
    check(message, 'the server has ended');
    return message;
  };
  try {
    const connection = await hear<Connection>();
    const api = createClient(connection);
    const snapshotBytes = await seedSearch(api, connection, files);
    const coldMs = await timed(() => threeFilters(api, 0));
    const latencies: SearchFigures['latencies'] = {};
    for (const one of CASES) latencies[one.name] = await measure(api, one, files);
    server.send('memory');
    const peakMemoryMb = Math.round(await hear<number>());
    return {
      files,
      snapshotMb: Number((snapshotBytes / 2 ** 20).toFixed(1)),
      coldMs,
      peakMemoryMb,
      latencies,
    };
  } finally {
    if (server.connected) server.disconnect();
    await ended;
    await rm(folder, { recursive: true, force: true });
  }
}
