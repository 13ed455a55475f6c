import { hash } from 'node:crypto';
import { EventEmitter } from 'node:events';
import type { DynamoDBRecord } from 'aws-lambda';
import type { Journal } from './items.ts';
import { arns, localName, REGION } from './names.ts';
import type { Sqlite } from './sqlite.ts';

export const STREAMED_TABLE = localName({ type: 'table', name: 'files' });

export interface JournalEntry {
  sequence: number;
  at: number;
  /** JSON: the new image of a put, or an item that expired. */
  item: string;
  removal: number;
}

/** Lambda hands a function at most 6 MB of records. */
const MAX_BATCH_BYTES = 5 * 1024 * 1024;

/** dynalite has no streams, so each change of the table is journalled in the transaction that makes it. */
export class Stream extends EventEmitter<{ record: [] }> implements Journal {
  readonly shards: number;
  readonly #sqlite: Sqlite;

  constructor(sqlite: Sqlite, shards: number) {
    super();
    this.shards = shards;
    this.#sqlite = sqlite;
    sqlite.define(`CREATE TABLE IF NOT EXISTS stream (
      sequence INTEGER PRIMARY KEY AUTOINCREMENT, at INTEGER, item TEXT, removal INTEGER)`);
    sqlite.defineFunction('hashOf', (id) => hash('md5', String(id), 'buffer').readUInt32BE());
  }

  notePut(item: string): void {
    this.#append(item, 0);
  }

  /** Only TTL removes an item of this table. */
  noteRemoval(item: string): void {
    this.#append(item, 1);
  }

  /** The oldest entries of a shard. They stay until they are acknowledged. An item's are all in one shard. */
  peek(count: number, shard = 0): JournalEntry[] {
    let bytes = 0;
    return this.#sqlite
      .all<JournalEntry>(
        `SELECT * FROM stream WHERE ?1 = 1 OR CAST(hashOf(item ->> '$.id.S') AS INTEGER) % ?1 = ?2
         ORDER BY sequence LIMIT ?3`,
        ...[this.shards, shard, count],
      )
      .filter(({ item }) => {
        bytes += Buffer.byteLength(item);
        return bytes <= MAX_BATCH_BYTES;
      });
  }

  acknowledge(entries: JournalEntry[]): void {
    const sequences = JSON.stringify(entries.map(({ sequence }) => sequence));
    this.#sqlite.run('DELETE FROM stream WHERE sequence IN (SELECT value FROM json_each(?))', sequences);
  }

  #append(item: string, removal: number): void {
    this.#sqlite.run('INSERT INTO stream VALUES (NULL, ?, ?, ?)', Date.now(), item, removal);
    this.emit('record');
  }
}

export function toStreamRecord({ sequence, at, item, removal }: JournalEntry): DynamoDBRecord {
  const image = JSON.parse(item);
  return {
    eventID: String(sequence),
    eventName: removal ? 'REMOVE' : image.version?.N === '1' ? 'INSERT' : 'MODIFY',
    eventSource: 'aws:dynamodb',
    awsRegion: REGION,
    eventSourceARN: `${arns.table(STREAMED_TABLE)}/stream/local`,
    ...(removal && { userIdentity: { type: 'Service', principalId: 'dynamodb.amazonaws.com' } }),
    dynamodb: {
      ApproximateCreationDateTime: Math.floor(at / 1000),
      Keys: { id: image.id },
      NewImage: removal ? undefined : image,
      SequenceNumber: String(sequence).padStart(21, '0'),
      StreamViewType: 'NEW_IMAGE',
    },
  };
}
