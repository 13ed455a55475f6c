import { type Applied, type ConfigItem, trackedCollections } from '../../shared/contract/config.ts';
import {
  type Item,
  readCollection,
  requireConfigFolder,
  toItems,
  writeCollection,
} from '../../shared/tooling/config-folder.ts';
import { changedSinceBaseline, saveBaseline } from './baseline.ts';
import type { Project } from './project.ts';

export interface PushOptions {
  prune?: boolean;
  force?: boolean;
}

async function fetchTracked(project: Project): Promise<{ version: number; items: ConfigItem[] }> {
  const { version, items } = await project.client.config.get();
  return { version, items: items.filter((item) => project.tracks(item)) };
}

/** What a hook may have added that JSON cannot hold is dropped here, so that `onSave` sees what is written. */
function cleaned(items: ConfigItem[]): Item[] {
  return items
    .toSorted((left, right) => (left.key < right.key ? -1 : 1))
    .map(({ value }) => JSON.parse(JSON.stringify(value)));
}

export async function pull(project: Project, url: string): Promise<ConfigItem[]> {
  const { items } = await fetchTracked(project);
  const saved = new Map<(typeof trackedCollections)[number], Item[]>();
  for (const collection of trackedCollections) {
    const received = structuredClone(
      items.filter((item) => item.collection === collection).map(({ value }) => value),
    );
    const dumped = await project.run('onDump', collection, received);
    saved.set(collection, await project.run('onSave', collection, cleaned(toItems(collection, dumped))));
  }
  // Only now, so that a hook which throws leaves the folder as it was.
  for (const [collection, values] of saved) writeCollection(project.folder, collection, values);
  saveBaseline(project.folder, url, items);
  return items;
}

/** Asks the server what the folder would change, which also validates all of it. */
export async function diff(
  project: Project,
  { prune }: PushOptions,
): Promise<Applied & { apply(): Promise<Applied>; remote: ConfigItem[] }> {
  requireConfigFolder(project.folder);
  const { version, items: remote } = await fetchTracked(project);
  const items: ConfigItem[] = [];
  const remove: Omit<ConfigItem, 'value'>[] = [];
  for (const collection of trackedCollections) {
    const values = readCollection(project.folder, collection);
    if (!values) continue;
    const local = toItems(collection, await project.run('onLoad', collection, values));
    items.push(...local.filter((item) => project.tracks(item)));
    const missing = remote.filter(
      (item) => item.collection === collection && !local.some(({ key }) => key === item.key),
    );
    if (prune) remove.push(...missing.map(({ key }) => ({ collection, key })));
  }

  const body = { items, remove, pruneSchema: prune };
  const planned = await project.client.config.apply({ body: { ...body, dryRun: true } });
  return { ...planned, remote, apply: () => project.client.config.apply({ body, ifMatch: version }) };
}

export async function push(project: Project, url: string, options: PushOptions): Promise<Applied> {
  const { changes, notices, remote, apply } = await diff(project, options);
  if (changes.length === 0) return { changes, notices };

  const changed = changedSinceBaseline(project.folder, url, remote);
  const overwritten = changes
    .filter(({ action }) => action !== 'created')
    .map(({ collection, key }) => `${collection} ${key}`);
  if (!options.force && changed?.length) {
    throw new Error(
      `The server has changed since the last pull: ${changed.join(', ')}. Pull and merge, or push with --force.`,
    );
  }
  if (!options.force && !changed && overwritten.length > 0) {
    throw new Error(
      `This folder was never pulled from ${url}, and would overwrite its ${overwritten.join(', ')}. See "diff", then push with --force.`,
    );
  }
  const applied = await apply();
  saveBaseline(project.folder, url, (await fetchTracked(project)).items);
  return applied;
}
