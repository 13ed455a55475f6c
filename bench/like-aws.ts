import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { LIKE_AWS } from '../local/cloud/manners.ts';
import type { Interceptor } from '../local/cloud/protocol.ts';
import { startRunner } from '../local/runner.ts';
import { type Client, createClient, type File, upload } from '../shared/contract/sdk.ts';
import { CallsInARow } from './calls-in-a-row.ts';
import { median } from './statistics.ts';

const ROUNDS = 7;
const SHARE = 'files';

/** Whoever makes a request waits for the calls of these. */
const FOREGROUND = ['api', 'search', 'hook'];

const SCHEMA = {
  fields: [{ key: 'vendor', name: 'Vendor', type: 'string' as const }],
  categories: [{ key: 'all', name: 'All', match: {}, fields: ['vendor'] }],
};

function addFile(client: Client, path: string): Promise<File> {
  return upload(client, { share: SHARE, path, content: new Blob([path]) });
}

/** Each gets a file of its own, in a folder that holds others. */
const OPERATIONS: Record<string, (client: Client, file: File) => Promise<unknown>> = {
  'Read a file': (client, { id }) => client.files.get({ params: { id } }),
  'List a folder': (client) => client.files.list({ query: { share: SHARE, folder: 'from/' } }),
  'Set a field': (client, { id }) =>
    client.files.updateFields({ params: { id }, body: { set: { vendor: id } } }),
  Search: (client) => client.search.query({ body: { text: 'from' } }),
  'Get a download URL': (client, { id }) => client.files.download({ params: { id } }),
  'Upload: sign, put and look up': (client, { path }) => addFile(client, `${path}.new`),
  Copy: (client, { id }) => client.files.copy({ params: { id }, body: { path: `to/${id}.copy` } }),
  Move: (client, { id }) => client.files.move({ params: { id }, body: { path: 'to/' } }),
  Delete: (client, { id }) => client.files.delete({ params: { id } }),
};

async function settle(client: Client): Promise<void> {
  while ((await client.system.status()).pending > 0) await sleep(200);
}

/** The calls in a row and the time of each everyday operation under `--like-aws`, with warm functions. */
export async function benchLikeAws(): Promise<Record<string, { callsInARow: number; milliseconds: number }>> {
  const data = mkdtempSync(join(tmpdir(), 'fieldstone-bench-'));
  let calls = new CallsInARow();
  const intercept: Interceptor = (call, proceed) =>
    FOREGROUND.includes(call.principal) ? calls.follow(call, proceed) : proceed();
  // A late event would change no figure, and would hold up each wait for quiet by a minute.
  const runner = await startRunner({ port: 0, data, intercept, manners: { ...LIKE_AWS, lateEventMs: 0 } });
  try {
    const patient = createClient(runner.connection);
    await patient.schema.putDraft({ body: SCHEMA });
    await patient.schema.promote();
    await addFile(patient, 'from/first.txt');
    await addFile(patient, 'to/first.txt');
    const files: File[] = [];
    for (let round = 0; round < ROUNDS; round++) files.push(await addFile(patient, `from/${round}.txt`));

    // Without retries, the client sends no Idempotency-Key, which costs a write two more calls.
    const client = createClient({ ...runner.connection, retries: 0 });
    const rows: Awaited<ReturnType<typeof benchLikeAws>> = {};
    for (const [name, operate] of Object.entries(OPERATIONS)) {
      await settle(patient);
      const [lengths, times]: [number[], number[]] = [[], []];
      for (const file of files) {
        calls = new CallsInARow();
        const began = performance.now();
        await operate(client, file);
        times.push(performance.now() - began);
        lengths.push(calls.longest.length);
      }
      rows[name] = { callsInARow: median(lengths), milliseconds: Math.round(median(times)) };
    }
    return rows;
  } finally {
    await runner.stop();
    rmSync(data, { recursive: true, force: true });
  }
}
