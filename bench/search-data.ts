import type { Connection } from '../local/data-folder.ts';
import { ownerServices } from '../local/owner-services.ts';
import { FORMAT } from '../shared/aws/keys.ts';
import type { Client } from '../shared/contract/client.ts';
import { feedHead } from '../shared/core/relay/feed.ts';
import { putWhole } from '../shared/features/search/duckdb/stored-files.ts';
import { currentSnapshot, FOLDING, snapshotKey } from '../shared/features/search/snapshots.ts';
import { SNAPSHOTS_PREFIX } from '../shared/features/search/topology.ts';
import { keepUp } from '../shared/features/search/upkeep.ts';
import { invoiceRows } from './invoice-rows.ts';
import { SCHEMA } from './invoices.ts';

export interface FoldFigures {
  foldSeconds: number;
  /** What a cold function writes to its disk: at once, and for the first search by text. */
  filesMb: number;
  wordsMb: number;
}

/**
 * Gives an empty workspace a schema and a snapshot of so many invoices.
 * They are in search alone: writing a million through the API would measure the local cloud.
 */
export async function seedSearch(api: Client, connection: Connection, files: number): Promise<FoldFigures> {
  await api.schema.putDraft({ body: SCHEMA });
  await api.schema.promote();

  const services = ownerServices('snapshot', connection, { AWS_LAMBDA_FUNCTION_MEMORY_SIZE: '3008' });
  const key = `${SNAPSHOTS_PREFIX}snapshots/seed.parquet`;
  await putWhole(services, await invoiceRows(services.environment, files), key);
  const covers = await feedHead(services);
  await services.state.put(snapshotKey, { format: FORMAT, key, covers, at: Date.now(), folding: FOLDING });

  // This starts the very job that the minute's tick would, so there are never two.
  const start = performance.now();
  await keepUp(ownerServices('tick', connection), Date.now());
  let [job] = (await api.jobs.list()).items;
  while (job?.status === 'queued' || job?.status === 'running') {
    job = await api.jobs.get({ params: { id: job.id }, wait: 25 });
  }
  const ready = (await currentSnapshot(services))?.value.ready;
  if (!ready) throw new Error(`The fold has failed: ${JSON.stringify(job?.errors)}`);
  const megabytes = ({ bytes }: { bytes: number }): number => Math.round(bytes / 2 ** 20);
  return {
    foldSeconds: Math.round((performance.now() - start) / 1000),
    filesMb: megabytes(ready.files),
    wordsMb: megabytes(ready.words),
  };
}
