import { BatchGetItemCommand, GetItemCommand } from '@aws-sdk/client-dynamodb';
import { chunks, distinctBy } from '../util/collections.ts';
import { AGAIN, mapConcurrently, retrying } from '../util/concurrency.ts';
import { gathering } from '../util/gathering.ts';
import type { Clients } from './clients.ts';
import { type Item, isLive } from './items.ts';

/** Strongly consistent reads by key from one table. Reads that are asked for together share a call. */
export class ItemReader {
  readonly #clients: Clients;
  readonly #table: string;
  readonly #keyNames: string[];
  readonly #gathered = gathering((keys: Item[]) => this.#readAll(keys));

  constructor(clients: Clients, table: string, keyNames: string[]) {
    this.#clients = clients;
    this.#table = table;
    this.#keyNames = keyNames;
  }

  /** Answers in the order of the keys. An expired item counts as absent. */
  async read(keys: Item[]): Promise<(Item | undefined)[]> {
    const found = await this.#gathered(keys);
    return keys.map((key) => found.get(this.#identity(key)));
  }

  #identity(item: Item): string {
    return this.#keyNames.map((name) => item[name]?.S).join('\n');
  }

  async #readAll(keys: Item[]): Promise<Map<string, Item>> {
    // A key that appears twice fails the whole call.
    const distinct = distinctBy(keys, (key) => this.#identity(key));
    const pages = await mapConcurrently(chunks(distinct, 100), 4, (page) =>
      page.length === 1 ? this.#getItem(page[0]) : this.#batchGet(page),
    );
    const items = pages.flat().filter(isLive);
    return new Map(items.map((item) => [this.#identity(item), item]));
  }

  async #getItem(Key: Item | undefined): Promise<Item[]> {
    const command = new GetItemCommand({ TableName: this.#table, Key, ConsistentRead: true });
    const { Item } = await this.#clients.dynamoDb().send(command);
    return Item ? [Item] : [];
  }

  #batchGet(keys: Item[]): Promise<Item[]> {
    const table = this.#table;
    const found: Item[] = [];
    let Keys = keys;
    return retrying(table, async () => {
      const command = new BatchGetItemCommand({ RequestItems: { [table]: { Keys, ConsistentRead: true } } });
      const { Responses, UnprocessedKeys } = await this.#clients.dynamoDb().send(command);
      found.push(...(Responses?.[table] ?? []));
      Keys = UnprocessedKeys?.[table]?.Keys ?? [];
      return Keys.length > 0 ? AGAIN : found;
    });
  }
}
