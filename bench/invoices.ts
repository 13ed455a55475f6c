import { hash } from 'node:crypto';
import type { SchemaContent } from '../shared/contract/schema.ts';
import type { FileState } from '../shared/model/files/record.ts';
import { mapValues } from '../shared/util/collections.ts';
import { DAY } from '../shared/util/time.ts';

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
export function invoice(number: number): FileState {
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
  const added = { by: 'admin', at };
  const origins = mapValues(fields, (value) => ({
    source: 'user' as const,
    ...added,
    ...(Array.isArray(value) && { entries: value.map(() => added) }),
  }));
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
    origins,
    attributes: {},
  };
}
