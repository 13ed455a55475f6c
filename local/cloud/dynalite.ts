import { createRequire } from 'node:module';
import { setTimeout as sleep } from 'node:timers/promises';
import { promisify } from 'node:util';
import { type TableName, tables } from '../../shared/aws/topology/resources.ts';
import { localName } from './names.ts';
import { AwsError } from './protocol.ts';

type Json = Record<string, unknown>;

interface Store {
  db: { open(): Promise<void>; close(): Promise<void> };
}

interface DynaliteError {
  statusCode?: number;
  body?: { __type: string; message?: string; Message?: string };
}

const load = createRequire(import.meta.url);
const validations = load('dynalite/validations');

interface Operation {
  types: unknown;
  custom: unknown;
  act(store: Store, input: unknown): Promise<unknown>;
}

const operations = new Map<string, Operation>();

function loadOperation(name: string): Operation {
  const module = validations.toLowerFirst(name);
  const operation = operations.get(name) ?? {
    ...load(`dynalite/validations/${module}`),
    act: promisify(load(`dynalite/actions/${module}`)),
  };
  operations.set(name, operation);
  return operation;
}

/** dynalite's engine without its server, which would be an open port that asks for no credentials. */
export class Dynalite {
  readonly #store: Store;

  private constructor(store: Store) {
    this.#store = store;
  }

  static async open(path: string): Promise<Dynalite> {
    const store: Store = load('dynalite/db').create({ path, createTableMs: 0 });
    await store.db.open();
    const engine = new Dynalite(store);
    for (const name of Object.keys(tables) as TableName[]) await engine.#ensureTable(name);
    return engine;
  }

  async call<T = Json>(operation: string, input: Json): Promise<T> {
    const { types, custom, act } = loadOperation(operation);
    try {
      const checked = validations.checkTypes(input, types);
      validations.checkValidations(checked, types, custom, this.#store);
      return (await act(this.#store, checked)) as T;
    } catch (error) {
      const { statusCode, body } = error as DynaliteError;
      if (!statusCode || !body) throw error;
      throw new AwsError(statusCode, body.__type.replace(/.*#/, ''), body.message ?? body.Message ?? '');
    }
  }

  close(): Promise<void> {
    return this.#store.db.close();
  }

  async #ensureTable(name: TableName): Promise<void> {
    const TableName = localName({ type: 'table', name });
    const { TableNames } = await this.call<{ TableNames: string[] }>('ListTables', {});
    const status = async (): Promise<string> =>
      (await this.call<{ Table: { TableStatus: string } }>('DescribeTable', { TableName })).Table.TableStatus;
    if (TableNames.includes(TableName) && (await status()) === 'ACTIVE') return;

    const { partitionKey, sortKey } = tables[name];
    const keys = sortKey ? [partitionKey, sortKey] : [partitionKey];
    // A table that a crash left half made is not in use yet, and is made again.
    if (TableNames.includes(TableName)) await this.#forget(TableName);
    await this.call('CreateTable', {
      TableName,
      BillingMode: 'PAY_PER_REQUEST',
      AttributeDefinitions: keys.map((AttributeName) => ({ AttributeName, AttributeType: 'S' })),
      KeySchema: keys.map((AttributeName, index) => ({
        AttributeName,
        KeyType: index === 0 ? 'HASH' : 'RANGE',
      })),
    });
    while ((await status()) !== 'ACTIVE') await sleep(2);
  }

  #forget(table: string): Promise<void> {
    const { tableDb } = this.#store as unknown as {
      tableDb: { del(key: string, done: (error: unknown) => void): void };
    };
    return promisify(tableDb.del)(table);
  }
}
