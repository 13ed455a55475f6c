import { PutItemCommand, ScanCommand } from '@aws-sdk/client-dynamodb';
import type { Blobs } from '../../aws/blobs.ts';
import { type Clients, isConditionFailure } from '../../aws/clients.ts';
import type { Environment } from '../../aws/environment.ts';
import { ItemReader } from '../../aws/item-reader.ts';
import { decodeContent, encodeContent, type Item, isLive } from '../../aws/items.ts';
import { TTL_ATTRIBUTE } from '../../aws/topology/resources.ts';
import type { FileRecord } from '../../model/files/record.ts';
import { lazy, mapConcurrently } from '../../util/concurrency.ts';
import { DAY } from '../../util/time.ts';

export const TOMBSTONE_DAYS = 30;

/** The only items that are no files. `/v1/status` sends them down the stream to see whether the relay keeps up. */
const PROBE_PREFIX = '$probe';

export function isProbeId(id: string | undefined): boolean {
  return id?.startsWith(PROBE_PREFIX) ?? false;
}

/** When a tombstone ends. A living file has no end. */
export function endOf({
  deletedAt,
  keptUntil,
}: Pick<FileRecord, 'deletedAt' | 'keptUntil'>): number | undefined {
  if (!deletedAt) return undefined;
  return keptUntil ? Date.parse(keptUntil) : Date.parse(deletedAt) + TOMBSTONE_DAYS * DAY;
}

export class FileTable {
  readonly #clients: Clients;
  readonly #environment: Environment;
  readonly #blobs: Blobs;
  readonly #reader = lazy(() => new ItemReader(this.#clients, this.#name, ['id']));

  constructor(clients: Clients, environment: Environment, blobs: Blobs) {
    this.#clients = clients;
    this.#environment = environment;
    this.#blobs = blobs;
  }

  get #name(): string {
    return this.#environment.nameOf({ type: 'table', name: 'files' });
  }

  /** Answers tombstones too. */
  async get(id: string): Promise<FileRecord | undefined> {
    return (await this.getMany([id])).get(id);
  }

  async getMany(ids: string[]): Promise<Map<string, FileRecord>> {
    if (ids.length === 0) return new Map();
    const items = await this.#reader().read([...new Set(ids)].map((id) => ({ id: { S: id } })));
    const records = await this.#decodeAll(items);
    return new Map(records.map((record) => [record.id, record]));
  }

  /** One page of all records, tombstones included, in no useful order. */
  async scan(after: string | undefined, limit: number): Promise<{ records: FileRecord[]; next?: string }> {
    const { Items = [], LastEvaluatedKey } = await this.#clients.dynamoDb().send(
      new ScanCommand({
        TableName: this.#name,
        ConsistentRead: true,
        Limit: limit,
        ExclusiveStartKey: after === undefined ? undefined : { id: { S: after } },
      }),
    );
    return { records: await this.#decodeAll(Items), next: LastEvaluatedKey?.id?.S };
  }

  /** Stores the record only over the version before it. For `writeFile` alone. */
  put(record: FileRecord): Promise<boolean> {
    return this.#put(record, record.version === 1);
  }

  /** Stores a record from a backup at the version that it had, unless the table has that file. */
  async restore(record: FileRecord): Promise<void> {
    await this.#put(record, true);
  }

  async #put(record: FileRecord, isNew: boolean): Promise<boolean> {
    const expiresAt = endOf(record);
    const content = await encodeContent(this.#blobs, record, { expiresAt });
    const condition = isNew
      ? {
          ConditionExpression: `attribute_not_exists(id) OR ${TTL_ATTRIBUTE} <= :now`,
          ExpressionAttributeValues: { ':now': { N: String(Math.floor(Date.now() / 1000)) } } as Item,
        }
      : {
          ConditionExpression: 'version = :previous',
          ExpressionAttributeValues: { ':previous': { N: String(record.version - 1) } } as Item,
        };
    const Item = { id: { S: record.id }, version: { N: String(record.version) }, ...content };
    try {
      await this.#clients.dynamoDb().send(new PutItemCommand({ TableName: this.#name, Item, ...condition }));
      return true;
    } catch (error) {
      if (isConditionFailure(error)) return false;
      throw error;
    }
  }

  async putProbe(number: number, mark: string): Promise<void> {
    const Item = { id: { S: `${PROBE_PREFIX}${number}` }, mark: { S: mark } };
    await this.#clients.dynamoDb().send(new PutItemCommand({ TableName: this.#name, Item }));
  }

  decode(item: Item): Promise<FileRecord> {
    return decodeContent<FileRecord>(this.#blobs, item);
  }

  #decodeAll(items: (Item | undefined)[]): Promise<FileRecord[]> {
    return mapConcurrently(items.filter(isFile), 8, (item) => this.decode(item));
  }
}

function isFile(item: Item | undefined): item is Item {
  return isLive(item) && !isProbeId(item.id?.S);
}
