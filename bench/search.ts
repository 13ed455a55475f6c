/** Search over HTTP, with the process's memory. */

import type { Client } from '../shared/contract/client.ts';
import { STATUSES, VENDORS } from './invoices.ts';
import { seedSearch } from './search-data.ts';
import {
  check,
  type Latency,
  latencyOf,
  type SearchOptions,
  seedAndMeasure,
  timed,
} from './search-process.ts';

const EXPORTED_ROWS = 10_000;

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

async function twoWords(api: Client, round: number): Promise<void> {
  const text = `${STATUSES[round % STATUSES.length]} "vendor-${round}"`;
  check((await api.search.query({ body: { text } })).total > 0, 'the words');
}

export const CASES: Case[] = [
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
  { name: 'two words, first 50', rounds: 20, run: twoWords },
  {
    name: 'a broad search, best first, with highlights',
    rounds: 20,
    async run(api, round) {
      const body = {
        text: `prove ${1000 + round}`,
        textMode: 'broad' as const,
        sort: ['$relevance'],
        highlights: true,
      };
      check((await api.search.query({ body })).total > 0, 'the broad search');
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

export function benchSearch(options: SearchOptions): Promise<object> {
  const { files } = options;
  return seedAndMeasure(
    options,
    ({ api, connection }) => seedSearch(api, connection, files),
    async ({ api, peakMemoryMb }) => {
      const idleMemoryMb = await peakMemoryMb();
      const firstMs = await timed(() => threeFilters(api, 0));
      const firstTextMs = await timed(() => twoWords(api, VENDORS - 1));
      const latencies: Record<string, Latency & { peakMemoryMb: number }> = {};
      for (const { name, rounds, run } of CASES) {
        const latency = await latencyOf(rounds, (round) => run(api, round, files));
        latencies[name] = { ...latency, peakMemoryMb: await peakMemoryMb() };
      }
      return { files, firstMs, firstTextMs, idleMemoryMb, latencies };
    },
  );
}
