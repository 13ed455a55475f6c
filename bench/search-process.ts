import { fork } from 'node:child_process';
import { once } from 'node:events';
import { existsSync } from 'node:fs';
import { mkdir, mkdtemp, readFile, rm, writeFile } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import type { Connection } from '../local/data-folder.ts';
import { type Client, createClient } from '../shared/contract/client.ts';
import { median, percentile } from './statistics.ts';

export interface SearchOptions {
  files: number;
  /** Keeps the seeded data in this folder, and uses it again if it is there. */
  keep?: string;
}

export interface Server {
  api: Client;
  connection: Connection;
  /** The most that the process has held, with the local cloud and the other functions in it. */
  peakMemoryMb(): Promise<number>;
}

export function check(holds: unknown, what: string): void {
  if (!holds) throw new Error(`The benchmark got a wrong answer: ${what}.`);
}

export async function timed(work: () => Promise<void>): Promise<number> {
  const start = performance.now();
  await work();
  return Number((performance.now() - start).toFixed(1));
}

export interface Latency {
  medianMs: number;
  p95Ms: number;
}

/** After some rounds that warm up. */
export async function latencyOf(rounds: number, run: (round: number) => Promise<void>): Promise<Latency> {
  const warmUps = Math.ceil(rounds / 5);
  const times: number[] = [];
  for (let round = 0; round < warmUps + rounds; round++) times.push(await timed(() => run(round)));
  const counted = times.slice(warmUps);
  return { medianMs: median(counted), p95Ms: percentile(counted, 0.95) };
}

async function withServer<T>(folder: string, use: (server: Server) => Promise<T>): Promise<T> {
  const server = fork(new URL('search-server.ts', import.meta.url), [join(folder, 'data')], {
    env: { ...process.env, AWS_EC2_METADATA_DISABLED: 'true', TMPDIR: folder },
  });
  const ended = once(server, 'exit');
  const hear = async <Message>(): Promise<Message> => {
    const [message] = await Promise.race([once(server, 'message'), ended.then(() => [])]);
    check(message, 'the server has ended');
    return message;
  };
  const peakMemoryMb = async (): Promise<number> => {
    server.send('memory');
    return Math.round(await hear<number>());
  };
  try {
    const connection = await hear<Connection>();
    return await use({ api: createClient(connection), connection, peakMemoryMb });
  } finally {
    if (server.connected) server.disconnect();
    await ended;
  }
}

/** Seeds in one process and measures in a new one, so that the search is cold and its memory is its own. */
export async function seedAndMeasure<Seeded extends object, Measured extends object>(
  { keep }: SearchOptions,
  seed: (server: Server) => Promise<Seeded>,
  measure: (server: Server) => Promise<Measured>,
): Promise<Seeded & Measured> {
  const folder = keep ?? (await mkdtemp(join(tmpdir(), 'fieldstone-bench-')));
  const notes = join(folder, 'seeded.json');
  try {
    await mkdir(folder, { recursive: true });
    if (!existsSync(notes)) {
      const seeded = await withServer(folder, async (server) => ({
        ...(await seed(server)),
        foldMemoryMb: await server.peakMemoryMb(),
      }));
      await writeFile(notes, JSON.stringify(seeded));
    }
    return { ...JSON.parse(await readFile(notes, 'utf8')), ...(await withServer(folder, measure)) };
  } finally {
    if (!keep) await rm(folder, { recursive: true, force: true });
  }
}
