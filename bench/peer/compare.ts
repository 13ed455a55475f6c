import { mkdtempSync, readFileSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { SCHEMA } from '../invoices.ts';
import { median } from '../statistics.ts';
import { seedRecords } from './data.ts';
import { type Server, startServer } from './server.ts';
import { SCRIPT, type Workload, workloadsFor } from './workloads.ts';

export interface ComparisonOptions {
  files: number;
  rounds: number;
  /** The JSON that the peer's benchmark wrote on the same machine. */
  peer?: string;
  /** Only the workloads whose names contain this. */
  only?: string;
}

type PeerResults = Record<string, { p50: number; perSec: number }[]>;

function rowFor(
  { name, peer, unit, target }: Workload,
  figure: number,
  peerResults: PeerResults | undefined,
): object {
  const round = (number: number): number => Number(number.toPrecision(3));
  const theirs = peerResults?.[peer]?.map((result) => (unit === 'ms' ? result.p50 : result.perSec));
  if (!theirs) return { name, unit, fieldstone: round(figure) };
  const times = unit === 'ms' ? median(theirs) / figure : figure / median(theirs);
  return {
    name,
    unit,
    fieldstone: round(figure),
    peer: round(median(theirs)),
    timesAsFast: round(times),
    target,
    met: times >= target,
  };
}

/** One round that warms up and is not counted, and then the median of the others. */
async function measure(server: Server, workload: Workload, rounds: number): Promise<number> {
  if (workload.scripted) await server.call('PUT', '/automations/upper-case', SCRIPT);
  const figures: number[] = [];
  while (figures.length <= rounds) {
    await server.settle();
    figures.push(await workload.measure());
  }
  return median(figures.slice(1));
}

/** Measures the runner over HTTP with the workloads of the peer's benchmark. */
export async function compareWithPeer({
  files,
  rounds,
  peer,
  only = '',
}: ComparisonOptions): Promise<object[]> {
  const peerResults = peer === undefined ? undefined : JSON.parse(readFileSync(peer, 'utf8')).results;
  const data = mkdtempSync(join(tmpdir(), 'fieldstone-bench-'));
  await seedRecords(data, files);
  const server = await startServer(data);
  try {
    await server.call('PUT', '/schema/draft', SCHEMA);
    await server.call('POST', '/schema/promote');
    await server.call('POST', '/search/rebuild');
    const rows: object[] = [];
    for (const workload of workloadsFor(server, files).filter(({ name }) =>
      new RegExp(only, 'i').test(name),
    )) {
      rows.push(rowFor(workload, await measure(server, workload, rounds), peerResults));
    }
    return rows;
  } finally {
    await server.stop();
    rmSync(data, { recursive: true });
  }
}
