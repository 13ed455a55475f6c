import { IconCube, IconPhoto, IconReceipt, IconWritingSign } from '@tabler/icons-react';
import type { ComponentType } from 'react';
import { type ConfigItem, keyOfItem, type TrackedCollection } from '../../../shared/contract/config.ts';
import type { SchemaContent } from '../../../shared/contract/schema.ts';
import { api } from '../api/client.ts';
import type { Place } from '../api/workspace.ts';
import { noteWritten } from '../browse/queries.ts';
import type { Tone } from '../ui/notice.tsx';

export interface Starter {
  /** Its folder in examples/starters. */
  key: string;
  name: string;
  about: string;
  Icon: ComponentType;
  tone: Tone;
}

export const STARTERS: Starter[] = [
  {
    key: 'invoices',
    name: 'Invoices',
    about: 'Vendor, dates and total are read from each invoice, and someone approves it.',
    Icon: IconReceipt,
    tone: 'good',
  },
  {
    key: 'photos',
    name: 'Photos',
    about: 'A gallery with tags and picks. Camera, time and place come from each photo.',
    Icon: IconPhoto,
    tone: 'warn',
  },
  {
    key: 'game-assets',
    name: 'Game assets',
    about: 'Models, textures and sounds on a board, with a check of the triangle budget.',
    Icon: IconCube,
    tone: 'info',
  },
  {
    key: 'contracts',
    name: 'Contracts',
    about: 'Parties, owners and dates, with a reminder 60 days before a renewal.',
    Icon: IconWritingSign,
    tone: 'bad',
  },
];

type Item = Record<string, unknown>;

const FILES = import.meta.glob<Item | Item[]>('../../../examples/starters/**/*.json', {
  eager: true,
  import: 'default',
});

/** A starter is a configuration folder, as `fieldstone pull` writes one. */
function itemsOf({ key }: Starter): ConfigItem[] {
  return Object.entries(FILES).flatMap(([path, content]) => {
    const [, starter, name, file] = /starters\/([^/]+)\/([^/.]+)(?:\/([^/]+))?\.json$/.exec(path) ?? [];
    if (starter !== key) return [];
    const collection = (name === 'folders' ? 'folderCategories' : name) as TrackedCollection;
    const values = file ? [{ key: file, ...content }] : [content].flat();
    return values.map((value) => ({ collection, key: keyOfItem(collection, value), value }));
  });
}

function valuesIn<Value>(starter: Starter, collection: TrackedCollection): Value[] {
  return itemsOf(starter).flatMap((item) => (item.collection === collection ? [item.value as Value] : []));
}

export function schemaOf(starter: Starter): SchemaContent {
  return valuesIn<SchemaContent>(starter, 'schema')[0] as SchemaContent;
}

export function folderOf(starter: Starter): Place {
  const { share, path } = valuesIn<Place>(starter, 'folderCategories')[0] as Place;
  return { share, path };
}

/** Adds what the workspace lacks of a starter, and returns what was left as it is. */
export async function addStarter(starter: Starter, admin: string): Promise<string[]> {
  const { changes, notices } = await api.config.apply({
    body: { items: itemsOf(starter), keepExisting: true },
  });
  // Its approvals and reminders go to a group, which must not begin empty.
  const groups = changes.filter(({ collection }) => collection === 'groups').map(({ key }) => key);
  if (groups.length > 0) {
    const user = await api.users.get({ params: { key: admin } });
    await api.users.put({ params: { key: admin }, body: { ...user, groups: [...user.groups, ...groups] } });
  }
  const folder = folderOf(starter);
  noteWritten((await api.folders.create({ body: folder })).id);
  // The folder may have had files before.
  await api.extraction.backfill({ body: { share: folder.share, folder: folder.path } });
  return notices;
}
