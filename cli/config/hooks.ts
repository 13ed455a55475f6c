import type { Client } from '../../shared/contract/client.ts';
import type { TrackedCollection } from '../../shared/contract/config.ts';

type Awaitable<T> = T | Promise<T>;
type Item = Record<string, unknown>;

/** Which items of a collection are tracked. The others are never written, pushed or pruned. */
export interface Query {
  /** Only these keys. A `*` in one stands for any text. */
  include?: string[];
  exclude?: string[];
  where?(item: Item): boolean;
}

export interface CollectionHooks {
  /** On pull, diff and push: narrows what is tracked. */
  onQuery?(query: Query, client: Client): Awaitable<Query>;
  /** On pull: the tracked items as they were received. */
  onDump?(items: Item[], client: Client): Awaitable<Item[]>;
  /** On pull: the items once they are cleaned and sorted, before they are written. */
  onSave?(items: Item[], client: Client): Awaitable<Item[]>;
  /** On diff and push: the items as they were read from the files. */
  onLoad?(items: Item[], client: Client): Awaitable<Item[]>;
}

export interface SchemaHooks {
  onSave?(schema: Item, client: Client): Awaitable<Item>;
  onLoad?(schema: Item, client: Client): Awaitable<Item>;
}

export interface ProjectConfig {
  /** The folder of the configuration, relative to this file. The default is `fieldstone`. */
  folder?: string;
  hooks?: { schema?: SchemaHooks } & { [C in Exclude<TrackedCollection, 'schema'>]?: CollectionHooks };
}

/** Gives the default export of `fieldstone.config.ts` its types. */
export function defineConfig(config: ProjectConfig): ProjectConfig {
  return config;
}
