import { readFile } from 'node:fs/promises';
import { join } from 'node:path';
import type { Connection } from '../local/data-folder.ts';
import { ownerServices } from '../local/owner-services.ts';
import { dataPrefixes, FORMAT } from '../shared/aws/keys.ts';
import type { Client } from '../shared/contract/client.ts';
import type { FieldDefinition } from '../shared/contract/fields.ts';
import { feedHead } from '../shared/events/feed.ts';
import type { FileState } from '../shared/files/record.ts';
import { Database } from '../shared/search/engine/database.ts';
import { FileIndex } from '../shared/search/engine/file-index.ts';
import { snapshotKey } from '../shared/search/snapshots.ts';
import { mapValues } from '../shared/util/collections.ts';
import { derivedId } from '../shared/util/ids.ts';
import { DAY, MINUTE } from '../shared/util/time.ts';

export const STATUSES = ['draft', 'review', 'approved', 'paid', 'rejected'];
export const VENDORS = 200;
const BATCH = 20_000;
const START = Date.parse('2025-01-01T00:00:00Z');

const FIELDS: FieldDefinition[] = [
  { key: 'vendor', name: 'Vendor', type: 'string', filterable: true },
  { key: 'status', name: 'Status', type: 'select', filterable: true, options: STATUSES },
  { key: 'amount', name: 'Amount', type: 'number' },
  { key: 'due', name: 'Due', type: 'date' },
  { key: 'labels', name: 'Labels', type: 'string', multiple: true },
];

/** The same number always gives the same invoice. */
function invoice(number: number): FileState {
  const id = derivedId('invoice', number);
  const below = (limit: number, at: number): number => Number.parseInt(id.slice(at, at + 6), 16) % limit;
  const at = new Date(START + number * MINUTE).toISOString();
  const vendor = `vendor-${below(VENDORS, 0)}`;
  const fields = {
    vendor,
    status: STATUSES[below(STATUSES.length, 4)] ?? '',
    amount: below(1_000_000, 8) / 100,
    due: new Date(START + below(730, 12) * DAY).toISOString().slice(0, 10),
    labels: [`t${below(4, 16)}`, `t${4 + below(4, 18)}`],
  };
  const added = { by: 'admin', at };
  const origins = mapValues(fields, (value) => ({
    source: 'user' as const,
    ...added,
    ...(Array.isArray(value) && { entries: value.map(() => added) }),
  }));
  return {
    ...{ id, kind: 'file', version: 2, share: 'files', path: `invoices/${vendor}/invoice-${number}.pdf` },
    ...{
      size: below(500_000, 2),
      contentType: 'application/pdf',
      modifiedAt: at,
      etag: `${id}${id.slice(0, 8)}`,
    },
    ...{ fields, origins, attributes: {} },
  };
}

/**
 * Gives an empty workspace a schema and a snapshot of so many invoices, and answers the snapshot's size.
 * They are in search alone: writing a million through the API would measure the local cloud.
 */
export async function seedSearch(api: Client, connection: Connection, files: number): Promise<number> {
  const categories = [{ key: 'invoice', name: 'Invoice', match: {}, fields: FIELDS.map(({ key }) => key) }];
  await api.schema.putDraft({ body: { fields: FIELDS, categories } });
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
    const key = `${dataPrefixes.snapshots}snapshots/seed.parquet`;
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
