import { Menu } from '@mantine/core';
import type { ReactNode } from 'react';
import type { File } from '../../../shared/contract/files.ts';
import { ActionItems, ask, downloadAll } from '../actions/menus.tsx';
import { hasAccess, useWorkspace } from '../api/workspace.ts';
import type { Listing } from '../browse/listing.ts';
import type { Chosen } from './grid/selection.ts';

export interface ChosenProps {
  chosen: Chosen;
  listing: Listing;
}

interface ChosenActions {
  actions: { label: string; run(): void }[];
  /** All the chosen files, also those that the screen has not loaded. */
  load(): Promise<File[]>;
}

/** What can be done with the selection. Its bar and its menus offer the same. */
export function useChosenActions({ chosen: { files, isAll, clear }, listing }: ChosenProps): ChosenActions {
  const { me } = useWorkspace();
  const may = (access: 'read' | 'write' | 'admin'): boolean =>
    files.every((file) => hasAccess(me, access, file));
  const isPartlyLoaded = isAll && listing.total > files.length;
  const load = async (): Promise<File[]> => (isPartlyLoaded ? listing.loadAll() : files);
  const target = isPartlyLoaded
    ? listing.selection
    : { ids: files.filter(({ kind }) => kind === 'file' || !isAll).map(({ id }) => id) };
  const sample = files.findLast(({ kind }) => kind === 'file') ?? files[0];
  const asking = (label: string, dialog: Parameters<typeof ask>[0]) => ({ label, run: () => ask(dialog) });
  const actions = [
    may('write') &&
      asking('Edit fields', ({ BulkEditDialog }) => <BulkEditDialog target={target} sample={sample} />),
    { label: 'Download', run: () => downloadAll(load) },
    may('write') &&
      asking('Move', async ({ TransferDialog }) => (
        <TransferDialog verb="move" files={await load()} onDone={clear} />
      )),
    asking('Copy', async ({ TransferDialog }) => (
      <TransferDialog verb="copy" files={await load()} onDone={clear} />
    )),
    may('admin') && asking('Share', async ({ ShareDialog }) => <ShareDialog files={await load()} />),
    may('write') &&
      asking('Delete', async ({ DeleteDialog }) => <DeleteDialog files={await load()} onDone={clear} />),
  ];
  return { actions: actions.filter((action) => action !== false), load };
}

export function ChosenItems(props: ChosenProps): ReactNode {
  const { actions, load } = useChosenActions(props);
  return (
    <>
      {actions.map(({ label, run }) => (
        <Menu.Item key={label} onClick={run}>
          {label}
        </Menu.Item>
      ))}
      <ActionItems files={props.chosen.files} load={load} />
    </>
  );
}
