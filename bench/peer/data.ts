import { Dynalite } from '../../local/cloud/dynalite.ts';
import { STREAMED_TABLE } from '../../local/cloud/stream.ts';
import { DataFolder } from '../../local/data-folder.ts';
import { FORMAT } from '../../shared/aws/keys.ts';
import type { FileRecord } from '../../shared/model/files/record.ts';
import { chunks } from '../../shared/util/collections.ts';
import { invoice } from '../invoices.ts';

function recordOf(number: number): FileRecord {
  const file = invoice(number);
  const author = { source: 'user', by: 'admin', user: 'admin' } as const;
  return {
    ...file,
    change: { event: 'file.uploaded', at: file.modifiedAt, ...author, previous: {} },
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
    const requests = numbers.map(recordOf).map((record) => ({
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
