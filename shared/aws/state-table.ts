import { randomBytes } from 'node:crypto';
import {
  BatchWriteItemCommand,
  DeleteItemCommand,
  PutItemCommand,
  QueryCommand,
  type WriteRequest,
} from '@aws-sdk/client-dynamodb';
import { chunks, distinctBy } from '../util/collections.ts';
import { AGAIN, mapConcurrently, retrying } from '../util/concurrency.ts';
import { gathering } from '../util/gathering.ts';
import { DAY } from '../util/time.ts';
import type { Blobs } from './blobs.ts';
import { type Clients, isConditionFailure, wasRepeated } from './clients.ts';
import { ItemReader } from './item-reader.ts';
import { decodeContent, encodeContent, type Item, isLive } from './items.ts';
import { EXPIRING_AFTER_DAYS, type Partition, type StateKey } from './keys.ts';
import { TTL_ATTRIBUTE } from './topology/resources.ts';

export interface Stored<T> {
  key: StateKey<T>;
  value: T;
  /** Random for each write, so an item that is deleted and made again never passes for the old one. */
  revision: string;
}

export interface WriteOptions {
  /** Epoch milliseconds, after which the item counts as absent. */
  expiresAt?: number;
}

export interface StateEntry<T = unknown> extends WriteOptions {
  key: StateKey<T>;
  value: T;
}

/** A stretch of a partition. Both bounds are exclusive. */
export interface Range {
  after?: string;
  before?: string;
  descending?: boolean;
  limit?: number;
}

/** Everything but the files themselves. Every read is strongly consistent. */
export class StateTable {
  readonly #clients: Clients;
  readonly #name: string;
  readonly #blobs: Blobs;
  readonly #reader: ItemReader;
  readonly #putGathered = gathering((entries: StateEntry[]) => this.#putAll(entries));

  constructor(clients: Clients, name: string, blobs: Blobs) {
    this.#clients = clients;
    this.#name = name;
    this.#blobs = blobs;
    this.#reader = new ItemReader(clients, name, ['pk', 'sk']);
  }

  async get<T>(key: StateKey<T>): Promise<Stored<T> | undefined> {
    return (await this.getMany([key]))[0];
  }

  /** Answers in the order of the keys. */
  async getMany<T>(keys: StateKey<T>[]): Promise<(Stored<T> | undefined)[]> {
    const items = await this.#reader.read(keys.map(keyItem));
    return Promise.all(items.map((item) => item && this.#decode<T>(item)));
  }

  async query<T>(partition: Partition<T>, range: Range = {}): Promise<Stored<T>[]> {
    const { after, before, descending = false, limit = Number.POSITIVE_INFINITY } = range;
    if (after !== undefined && before !== undefined && after >= before) return [];
    const found: Item[] = [];
    let startKey: Item | undefined;
    do {
      const page = await this.#clients.dynamoDb().send(
        new QueryCommand({
          TableName: this.#name,
          ...keyCondition(partition.pk, range),
          ConsistentRead: true,
          ScanIndexForward: !descending,
          Limit: Number.isFinite(limit) ? limit - found.length : undefined,
          ExclusiveStartKey: startKey,
        }),
      );
      // BETWEEN includes its bounds.
      const inside = (page.Items ?? []).filter(({ sk }) => sk?.S !== after && sk?.S !== before);
      found.push(...inside.filter(isLive));
      startKey = page.LastEvaluatedKey;
    } while (startKey && found.length < limit);
    return Promise.all(found.map((item) => this.#decode<T>(item)));
  }

  put<T>(key: StateKey<T>, value: T, options: WriteOptions = {}): Promise<void> {
    return this.putMany([{ key, value, ...options }]);
  }

  /** Writes only over the `expected` item, or over nothing. Answers `undefined` if another got there first. */
  async putIf<T>(
    key: StateKey<T>,
    value: T,
    expected: Stored<T> | undefined,
    options: WriteOptions = {},
  ): Promise<Stored<T> | undefined> {
    const Item = await this.#encode({ key, value, ...options });
    const written = { key, value, revision: Item.revision?.S ?? '' };
    try {
      await this.#clients
        .dynamoDb()
        .send(new PutItemCommand({ TableName: this.#name, Item, ...unchangedSince(expected) }));
      return written;
    } catch (error) {
      if (!isConditionFailure(error)) throw error;
      const lostToItself = wasRepeated(error) && (await this.get(key))?.revision === written.revision;
      return lostToItself ? written : undefined;
    }
  }

  /** Applies `change` to the latest value, again after a conflict. If it answers nothing, nothing is written. */
  update<T>(
    key: StateKey<T>,
    change: (current: T | undefined) => T | undefined | Promise<T | undefined>,
    options: WriteOptions = {},
  ): Promise<T | undefined> {
    return retrying(key.pk, async () => {
      const current = await this.get(key);
      const next = await change(current?.value);
      if (next === undefined) return current?.value;
      return (await this.putIf(key, next, current, options)) ? next : AGAIN;
    });
  }

  putMany(entries: StateEntry[]): Promise<void> {
    return this.#putGathered(entries);
  }

  /** With `expected`, deletes only that very item, and answers whether it did. */
  async delete<T>(key: StateKey<T>, expected?: Stored<T>): Promise<boolean> {
    const condition = expected && unchangedSince(expected);
    try {
      await this.#clients
        .dynamoDb()
        .send(new DeleteItemCommand({ TableName: this.#name, Key: keyItem(key), ...condition }));
      return true;
    } catch (error) {
      if (isConditionFailure(error)) return false;
      throw error;
    }
  }

  async deleteMany(keys: StateKey<unknown>[]): Promise<void> {
    const distinct = distinctBy(keys, identity);
    await this.#writeMany(distinct.map((key) => ({ DeleteRequest: { Key: keyItem(key) } })));
  }

  async #putAll(entries: StateEntry[]): Promise<void> {
    // A key that appears twice fails the whole call.
    const distinct = distinctBy(entries, ({ key }) => identity(key));
    const items = await mapConcurrently(distinct, 8, (entry) => this.#encode(entry));
    if (items.length === 1)
      await this.#clients.dynamoDb().send(new PutItemCommand({ TableName: this.#name, Item: items[0] }));
    else await this.#writeMany(items.map((Item) => ({ PutRequest: { Item } })));
  }

  async #writeMany(requests: WriteRequest[]): Promise<void> {
    await mapConcurrently(chunks(requests, 25), 4, (batch) => {
      let remaining = batch;
      return retrying(this.#name, async () => {
        const { UnprocessedItems } = await this.#clients
          .dynamoDb()
          .send(new BatchWriteItemCommand({ RequestItems: { [this.#name]: remaining } }));
        remaining = UnprocessedItems?.[this.#name] ?? [];
        return remaining.length > 0 ? AGAIN : undefined;
      });
    });
  }

  async #encode({ key, value, expiresAt }: StateEntry): Promise<Item> {
    const outlivedByBlobs =
      expiresAt !== undefined && expiresAt < Date.now() + (EXPIRING_AFTER_DAYS - 1) * DAY;
    const lifetime = outlivedByBlobs ? 'expiring' : 'lasting';
    const content = await encodeContent(this.#blobs, value, { expiresAt, lifetime });
    return { ...keyItem(key), revision: { S: randomBytes(9).toString('base64url') }, ...content };
  }

  async #decode<T>(item: Item): Promise<Stored<T>> {
    return {
      key: { pk: item.pk?.S ?? '', sk: item.sk?.S ?? '' },
      value: await decodeContent<T>(this.#blobs, item),
      revision: item.revision?.S ?? '',
    };
  }
}

function keyItem({ pk, sk }: StateKey<unknown>): Item {
  return { pk: { S: pk }, sk: { S: sk } };
}

function identity({ pk, sk }: StateKey<unknown>): string {
  return `${pk}\n${sk}`;
}

function keyCondition(
  pk: string,
  { after, before }: Range,
): { KeyConditionExpression: string; ExpressionAttributeValues: Item } {
  const values: Item = { ':pk': { S: pk } };
  if (after !== undefined) values[':after'] = { S: after };
  if (before !== undefined) values[':before'] = { S: before };

  let bounds = '';
  if (after !== undefined && before !== undefined) bounds = ' AND sk BETWEEN :after AND :before';
  else if (after !== undefined) bounds = ' AND sk > :after';
  else if (before !== undefined) bounds = ' AND sk < :before';
  return { KeyConditionExpression: `pk = :pk${bounds}`, ExpressionAttributeValues: values };
}

function unchangedSince(expected: Stored<unknown> | undefined): {
  ConditionExpression: string;
  ExpressionAttributeValues: Item;
} {
  if (expected) {
    return {
      ConditionExpression: 'revision = :revision',
      ExpressionAttributeValues: { ':revision': { S: expected.revision } },
    };
  }
  return {
    ConditionExpression: `attribute_not_exists(pk) OR ${TTL_ATTRIBUTE} <= :now`,
    ExpressionAttributeValues: { ':now': { N: String(Math.floor(Date.now() / 1000)) } },
  };
}
