import { hash } from 'node:crypto';
import { Dynalite } from '../../local/cloud/dynalite.ts';
import { STREAMED_TABLE } from '../../local/cloud/stream.ts';
import { DataFolder } from '../../local/data-folder.ts';
import { FORMAT } from '../../shared/aws/keys.ts';
import type { SchemaContent } from '../../shared/contract/schema.ts';
import type { FileRecord } from '../../shared/files/record.ts';
import { chunks, mapValues } from '../../shared/util/collections.ts';
import { DAY } from '../../shared/util/time.ts';

export const STATUSES = ['draft', 'review', 'approved', 'paid', 'rejected'];
export const VENDORS = 200;

const FIELDS: SchemaContent['fields'] = [
  { key: 'vendor', name: 'Vendor', type: 'string', filterable: true },
  { key: 'status', name: 'Status', type: 'select', options: STATUSES, filterable: true },
  { key: 'amount', name: 'Amount', type: 'number' },
  { key: 'due', name: 'Due', type: 'date' },
  {
    key: 'labels',
    name: 'Labels',
    type: 'select',
    multiple: true,
    options: [0, 1, 2, 3, 4, 5, 6, 7].map((n) => `t${n}`),
  },
  { key: 'description', name: 'Description', type: 'string' },
  { key: 'result', name: 'Result', type: 'string' },
];

export const SCHEMA: SchemaContent = {
  fields: FIELDS,
  categories: [{ key: 'invoice', name: 'Invoice', match: {}, fields: FIELDS.map(({ key }) => key) }],
};

export function fileId(number: number): string {
  return hash('md5', String(number)).slice(0, 24);
}

/** The same distribution of values as the peer's rows have. They derive from the number, so every run has the same. */
function invoice(number: number): FileRecord {
  const noise = hash('sha256', String(number), 'buffer');
  const pick = (slot: number, count: number): number => noise.readUInt32BE(slot * 4) % count;
  const at = new Date(Date.UTC(2026, 0, 1) + number * 1000).toISOString();
  const fields = {
    vendor: `vendor-${pick(0, VENDORS)}`,
    status: STATUSES[pick(1, STATUSES.length)] ?? '',
    amount: pick(2, 1_000_000) / 100,
    due: new Date(Date.UTC(2025, 0, 1) + pick(3, 730) * DAY).toISOString().slice(0, 10),
    labels: [`t${pick(4, 4)}`, `t${4 + pick(5, 4)}`],
  };
  return {
    ...{
      id: fileId(number),
      kind: 'file',
      version: 1,
      share: 'files',
      path: `invoices/${number % 10}/invoice-${number}.pdf`,
    },
    ...{ size: 10_240, contentType: 'application/pdf', modifiedAt: at, etag: noise.toString('hex', 0, 16) },
    fields,
    origins: mapValues(fields, () => ({ source: 'import' as const, by: 'admin', at })),
    attributes: {},
    change: { event: 'file.uploaded', at, source: 'import', by: 'admin', user: 'admin', previous: {} },
    operations: [],
  };
}

/** Writes records straight into a new data folder, without objects, as the peer's seed does with its rows. */
export async function seedRecords(path: string, count: number): Promise<void> {
  const folder = new DataFolder(path);
  const engine = new Dynalite(folder.sqlite);
  for (const numbers of chunks(
    Array.from({ length: count }, (_, index) => index),
    25,
  )) {
    const requests = numbers.map(invoice).map((record) => ({
      PutRequest: {
        Item: {
          id: { S: record.id },
          version: { N: '1' },
          format: { N: String(FORMAT) },
          data: { S: JSON.stringify(record) },
        },
      },
    }));
    await engine.call('BatchWriteItem', { RequestItems: { [STREAMED_TABLE]: requests } });
  }
  folder.close();
}
