import { EventEmitter } from 'node:events';
import { isDeepStrictEqual } from 'node:util';
import type { DynamoDBRecord } from 'aws-lambda';
import type { Item } from '../../shared/aws/items.ts';
import { Turns } from '../../shared/util/concurrency.ts';
import type { Dynalite } from './dynalite.ts';
import { arns, localName, REGION } from './names.ts';
import type { Sqlite } from './sqlite.ts';

export const STREAMED_TABLE = localName({ type: 'table', name: 'files' });

export interface JournalEntry {
  sequence: number;
  at: number;
  /** JSON: the new image of a put, or the key of an item that expired. */
  item: string;
  removal: number;
}

/** Lambda hands a function at most 6 MB of records. */
const MAX_BATCH_BYTES = 5 * 1024 * 1024;

/** dynalite has no streams, so each put is journalled before it is made, and confirmed after. */
export class Stream extends EventEmitter<{ record: [] }> {
  readonly #sqlite: Sqlite;
  readonly #engine: Dynalite;
  readonly #turns = new Turns();

  constructor(sqlite: Sqlite, engine: Dynalite) {
    super();
    this.#sqlite = sqlite;
    this.#engine = engine;
    sqlite.define(`CREATE TABLE IF NOT EXISTS stream (
      sequence INTEGER PRIMARY KEY AUTOINCREMENT, at INTEGER, item TEXT, removal INTEGER, confirmed INTEGER)`);
  }

  /** Puts on one key take turns, so an entry that a crash left unconfirmed happened if the table holds it. */
  async settleDoubtful(): Promise<void> {
    for (const { sequence, item } of this.#sqlite.all<JournalEntry>(
      'SELECT * FROM stream WHERE NOT confirmed',
    )) {
      const written: Item = JSON.parse(item);
      const stored = await this.#engine.call('GetItem', {
        TableName: STREAMED_TABLE,
        Key: { id: written.id },
      });
      this.#settle(sequence, isDeepStrictEqual(JSON.parse(JSON.stringify(stored.Item ?? null)), written));
    }
  }

  put(input: Record<string, unknown>): Promise<unknown> {
    const item = input.Item as Item | undefined;
    return this.#turns.take(item?.id?.S ?? '', async () => {
      const sequence = this.#sqlite.run(
        'INSERT INTO stream VALUES (NULL, ?, ?, 0, 0)',
        Date.now(),
        JSON.stringify(item ?? {}),
      );
      try {
        const answer = await this.#engine.call('PutItem', input);
        this.#settle(sequence, true);
        return answer;
      } catch (error) {
        this.#settle(sequence, false);
        throw error;
      }
    });
  }

  /** Records that TTL has removed an item. */
  noteRemoval(key: Item): void {
    this.#sqlite.run('INSERT INTO stream VALUES (NULL, ?, ?, 1, 1)', Date.now(), JSON.stringify(key));
    this.emit('record');
  }

  /** The oldest entries. They stay until they are acknowledged. */
  peek(count: number): JournalEntry[] {
    let bytes = 0;
    return this.#sqlite
      .all<JournalEntry>('SELECT * FROM stream WHERE confirmed ORDER BY sequence LIMIT ?', count)
      .filter(({ item }) => {
        bytes += Buffer.byteLength(item);
        return bytes <= MAX_BATCH_BYTES;
      });
  }

  acknowledge(entries: JournalEntry[]): void {
    const sequences = JSON.stringify(entries.map(({ sequence }) => sequence));
    this.#sqlite.run('DELETE FROM stream WHERE sequence IN (SELECT value FROM json_each(?))', sequences);
  }

  #settle(sequence: number, happened: boolean): void {
    this.#sqlite.run(
      happened
        ? 'UPDATE stream SET confirmed = 1 WHERE sequence = ?'
        : 'DELETE FROM stream WHERE sequence = ?',
      sequence,
    );
    if (happened) this.emit('record');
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
