import { type Applied, type ConfigItem, trackedCollections } from '../../shared/contract/config.ts';
import {
  readCollection,
  readConfigFolder,
  requireConfigFolder,
  toItems,
} from '../../shared/tooling/config-folder.ts';
import { changedSinceBaseline, filesAfterPush, readBaseline, saveBaseline } from './baseline.ts';
import type { Project } from './project.ts';

export interface PushOptions {
  prune?: boolean;
  force?: boolean;
}

/** Asks the server what the folder would change, which also validates all of it. */
export async function diff(
  project: Project,
  { prune }: PushOptions,
): Promise<Applied & { apply(): Promise<Applied>; remote: ConfigItem[] }> {
  requireConfigFolder(project.folder);
  const { version, items: remote } = await project.fetchTracked();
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
  // Read before the push, so that a file which is saved meanwhile does not count as pushed.
  const local = readConfigFolder(project.folder);
  const { changes, notices, remote, apply } = await diff(project, options);
  if (changes.length === 0) return { changes, notices };

  const changed = changedSinceBaseline(project.folder, url, remote);
  const overwritten = changes
    .filter(({ action }) => action !== 'created')
    .map(({ collection, key }) => `${collection} ${key}`);
  if (!options.force && changed?.length) {
    throw new Error(
      `The server has changed since the last pull: ${changed.join(', ')}. Run "fieldstone pull", which keeps your edits, and push again. Or overwrite the server with --force.`,
    );
  }
  if (!options.force && !changed && overwritten.length > 0) {
    throw new Error(
      `This folder was never pulled from ${url}, and would overwrite its ${overwritten.join(', ')}. See "diff", then push with --force.`,
    );
  }
  const baseline = readBaseline(project.folder, url, remote, local);
  const applied = await apply();
  const { items: server } = await project.fetchTracked();
  saveBaseline(project.folder, url, server, filesAfterPush(baseline, server, local));
  return applied;
}
