import { createRequire } from 'node:module';
import { promisify } from 'node:util';
import { type TableName, tables } from '../../shared/aws/topology/resources.ts';
import { ItemStore, type Journal } from './items.ts';
import { localName } from './names.ts';
import { AwsError } from './protocol.ts';
import type { Sqlite } from './sqlite.ts';

type Json = Record<string, unknown>;

/** What dynalite's actions ask of their storage. */
interface Store {
  options: { maxItemSize: number };
  getTable(name: string, done: (error: unknown, description?: Json) => void): void;
  getItemDb(name: string): ItemStore | undefined;
}

interface DynaliteError {
  statusCode?: number;
  body?: { __type: string; message?: string; Message?: string };
}

const MAX_ITEM_BYTES = 400 * 1024;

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

function describe(name: TableName): Json {
  const { partitionKey, sortKey } = tables[name];
  const keys = sortKey ? [partitionKey, sortKey] : [partitionKey];
  return {
    TableName: localName({ type: 'table', name }),
    AttributeDefinitions: keys.map((AttributeName) => ({ AttributeName, AttributeType: 'S' })),
    KeySchema: keys.map((AttributeName, index) => ({
      AttributeName,
      KeyType: index === 0 ? 'HASH' : 'RANGE',
    })),
  };
}

/** The topology's tables, which always exist. */
function storeIn(sqlite: Sqlite, journal: Journal | undefined): Store {
  const byName = new Map(
    (Object.keys(tables) as TableName[]).map((name) => {
      const items = new ItemStore(sqlite, name, tables[name].stream ? journal : undefined);
      return [localName({ type: 'table', name }), { description: describe(name), items }];
    }),
  );
  return {
    options: { maxItemSize: MAX_ITEM_BYTES },
    getItemDb: (name) => byName.get(name)?.items,
    getTable(name, done) {
      const table = byName.get(name);
      if (table) done(null, table.description);
      else done(new AwsError(400, 'ResourceNotFoundException', 'Requested resource not found'));
    },
  };
}

/** dynalite's engine without its server, which would be an open port that asks for no credentials. */
export class Dynalite {
  readonly #sqlite: Sqlite;
  readonly #store: Store;

  constructor(sqlite: Sqlite, journal?: Journal) {
    this.#sqlite = sqlite;
    this.#store = storeIn(sqlite, journal);
  }

  async call<T = Json>(operation: string, input: Json): Promise<T> {
    const { types, custom, act } = loadOperation(operation);
    try {
      const checked = validations.checkTypes(input, types);
      validations.checkValidations(checked, types, custom, this.#store);
      const start = (): Promise<unknown> => act(this.#store, checked);
      // One commit is far quicker than one for each item.
      return (await (operation === 'BatchWriteItem' ? this.#sqlite.transaction(start) : start())) as T;
    } catch (error) {
      const { statusCode, body } = error as DynaliteError;
      if (!statusCode || !body) throw error;
      throw new AwsError(statusCode, body.__type.replace(/.*#/, ''), body.message ?? body.Message ?? '');
    }
  }
}
