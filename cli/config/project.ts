import { existsSync, mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import type { Client } from '../../shared/contract/client.ts';
import { type ConfigItem, type TrackedCollection, trackedCollections } from '../../shared/contract/config.ts';
import type { Item } from '../../shared/tooling/config-folder.ts';
import type { CollectionHooks, ProjectConfig, Query } from './hooks.ts';

const CONFIG_FILES = ['fieldstone.config.ts', 'fieldstone.config.js', 'fieldstone.config.mjs'];

async function loadConfig(): Promise<ProjectConfig> {
  const file = CONFIG_FILES.find((name) => existsSync(name));
  if (!file) return {};
  const { compileModules } = await import('../../shared/tooling/compile.ts');
  const folder = mkdtempSync(join(tmpdir(), 'fieldstone-config-'));
  try {
    compileModules([file], join(folder, 'config.mjs'));
    const config: ProjectConfig = (await import(pathToFileURL(join(folder, 'config.mjs')).href)).default[0];
    const unknown = Object.keys(config.hooks ?? {}).find(
      (name) => !trackedCollections.some((known) => known === name),
    );
    if (unknown)
      throw new Error(`${file} has hooks for "${unknown}". There are: ${trackedCollections.join(', ')}.`);
    return config;
  } finally {
    rmSync(folder, { recursive: true });
  }
}

function fits(key: string, patterns: string[]): boolean {
  return patterns.some((pattern) =>
    new RegExp(`^${pattern.split('*').map(RegExp.escape).join('.*')}$`, 's').test(key),
  );
}

/** The folder of configuration in the working directory, with the hooks of `fieldstone.config.ts`. */
export class Project {
  readonly folder: string;
  readonly client: Client;
  readonly #hooks: ProjectConfig['hooks'];
  readonly #queries = new Map<string, Query>();

  private constructor(client: Client, folder: string, hooks: ProjectConfig['hooks']) {
    this.client = client;
    this.folder = folder;
    this.#hooks = hooks;
  }

  static async open(client: Client, folder: string | undefined): Promise<Project> {
    const config = await loadConfig();
    const project = new Project(client, folder ?? config.folder ?? 'fieldstone', config.hooks);
    for (const collection of trackedCollections) {
      const query =
        collection === 'schema' ? undefined : await config.hooks?.[collection]?.onQuery?.({}, client);
      if (query) project.#queries.set(collection, query);
    }
    return project;
  }

  tracks({ collection, key, value }: ConfigItem): boolean {
    const { include = ['*'], exclude = [], where } = this.#queries.get(collection) ?? {};
    return fits(key, include) && !fits(key, exclude) && (where?.(value) ?? true);
  }

  async fetchTracked(): Promise<{ version: number; items: ConfigItem[] }> {
    const { version, items } = await this.client.config.get();
    return { version, items: items.filter((item) => this.tracks(item)) };
  }

  async run(
    hook: Exclude<keyof CollectionHooks, 'onQuery'>,
    collection: TrackedCollection,
    items: Item[],
  ): Promise<Item[]> {
    const { client } = this;
    if (collection === 'schema') {
      const change = hook === 'onDump' ? undefined : this.#hooks?.schema?.[hook];
      return Promise.all(items.map(async (schema) => (await change?.(schema, client)) ?? schema));
    }
    return (await this.#hooks?.[collection]?.[hook]?.(items, client)) ?? items;
  }
}
