import { readFile } from 'node:fs/promises';
import { join } from 'node:path';
import type { Connection } from '../local/data-folder.ts';
import { ownerServices } from '../local/owner-services.ts';
import { FORMAT } from '../shared/aws/keys.ts';
import type { Client } from '../shared/contract/client.ts';
import { feedHead } from '../shared/core/relay/feed.ts';
import { Database } from '../shared/features/search/engine/database.ts';
import { FileIndex } from '../shared/features/search/engine/file-index.ts';
import { snapshotKey } from '../shared/features/search/snapshots.ts';
import { SNAPSHOTS_PREFIX } from '../shared/features/search/topology.ts';
import { invoice, SCHEMA } from './invoices.ts';

const BATCH = 20_000;

/**
 * Gives an empty workspace a schema and a snapshot of so many invoices, and answers the snapshot's size.
 * They are in search alone: writing a million through the API would measure the local cloud.
 */
export async function seedSearch(api: Client, connection: Connection, files: number): Promise<number> {
  await api.schema.putDraft({ body: SCHEMA });
  await api.schema.promote();

  const services = ownerServices('snapshot', connection, { AWS_LAMBDA_FUNCTION_MEMORY_SIZE: '1536' });
  const database = await Database.open(services.environment);
  try {
    const index = await FileIndex.create(database);
    for (let first = 0; first < files; first += BATCH) {
      await index.upsert(
        Array.from({ length: Math.min(BATCH, files - first) }, (_, at) => invoice(first + at)),
      );
    }
    const file = join(database.folder, 'seed.parquet');
    await index.save(file, new Date(0).toISOString());
    const key = `${SNAPSHOTS_PREFIX}snapshots/seed.parquet`;
    const bytes = await readFile(file);
    await services.data.put(key, bytes);
    await services.state.put(snapshotKey, {
      format: FORMAT,
      key,
      covers: await feedHead(services),
      at: Date.now(),
    });
    return bytes.length;
  } finally {
    await database.close();
  }
}
