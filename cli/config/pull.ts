import { type ConfigItem, type TrackedCollection, trackedCollections } from '../../shared/contract/config.ts';
import {
  holdsConfiguration,
  type Item,
  planCollection,
  readCollection,
  toItems,
  writeCollection,
} from '../../shared/tooling/config-folder.ts';
import { readBaseline, saveBaseline } from './baseline.ts';
import { type Change, type Conflict, Merge, type Side } from './merge.ts';
import { byName, fingerprintsOf } from './parts.ts';
import type { Project } from './project.ts';

export interface PullOptions {
  prefer?: Side;
  force?: boolean;
}

export interface Pulled {
  items: number;
  /** Absent where the folder was written anew. */
  merged?: { taken: Change[]; kept: Change[] };
}

type Collections = Map<TrackedCollection, ConfigItem[]>;

/** What a hook may have added that JSON cannot hold is dropped here, so that `onSave` sees what is written. */
function cleaned(items: ConfigItem[]): Item[] {
  return items
    .toSorted((left, right) => (left.key < right.key ? -1 : 1))
    .map(({ value }) => JSON.parse(JSON.stringify(value)));
}

/** The server's items as the hooks want them in the files. */
async function asFiles(project: Project, items: ConfigItem[]): Promise<Collections> {
  const saved: Collections = new Map();
  for (const collection of trackedCollections) {
    const received = structuredClone(
      items.filter((item) => item.collection === collection).map(({ value }) => value),
    );
    const dumped = await project.run('onDump', collection, received);
    const values = await project.run('onSave', collection, cleaned(toItems(collection, dumped)));
    saved.set(collection, toItems(collection, values));
  }
  return saved;
}

function conflictError(conflicts: Conflict[]): Error {
  return new Error(
    [
      'Nothing was pulled, because the folder and the server disagree:',
      ...conflicts.map(({ name, local, server }) => `  ${name}: ${local} here, ${server} on the server`),
      '"fieldstone diff" shows the differences. Pull with "--prefer local" or "--prefer server" to settle these and merge the rest.',
    ].join('\n'),
  );
}

function mergeInto(
  folder: string,
  url: string,
  { server, incoming }: { server: ConfigItem[]; incoming: Collections },
  prefer: Side | undefined,
): Merge {
  const local: Collections = new Map();
  for (const collection of trackedCollections) {
    const values = readCollection(folder, collection);
    if (values) local.set(collection, toItems(collection, values));
  }
  const baseline = readBaseline(folder, url, server, [...local.values()].flat());
  const merge = new Merge(baseline, fingerprintsOf(byName(server)), prefer);
  const merged = [...incoming].map(([collection, items]) => {
    const ours = local.get(collection);
    const values = ours ? merge.items(byName(ours), byName(items)) : merge.takeAll(byName(items));
    return { collection, values };
  });
  if (merge.conflicts.length > 0) throw conflictError(merge.conflicts);

  const writes = merged.map(({ collection, values }) => planCollection(folder, collection, values));
  for (const write of writes) write();
  return merge;
}

/** Nothing is written until every hook has run and every item is settled. */
export async function pull(project: Project, url: string, { prefer, force }: PullOptions): Promise<Pulled> {
  const { folder } = project;
  const { items: server } = await project.fetchTracked();
  const incoming = await asFiles(project, server);
  const pulled: Pulled = { items: server.length };
  if (holdsConfiguration(folder) && !force) {
    pulled.merged = mergeInto(folder, url, { server, incoming }, prefer);
  } else {
    for (const [collection, items] of incoming) {
      const values = items.map(({ value }) => value);
      writeCollection(folder, collection, values);
    }
  }
  saveBaseline(folder, url, server, fingerprintsOf(byName([...incoming.values()].flat())));
  return pulled;
}
