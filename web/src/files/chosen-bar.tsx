import { Button, Menu, Text } from '@mantine/core';
import { IconBolt, IconX } from '@tabler/icons-react';
import type { ReactNode } from 'react';
import type { File } from '../../../shared/contract/files.ts';
import { ActionItems, ask } from '../actions/menus.tsx';
import { useActions } from '../actions/queries.ts';
import { hasAccess, useWorkspace } from '../api/workspace.ts';
import type { Listing } from '../browse/listing.ts';
import { formatNumber } from '../ui/format.ts';
import { IconButton } from '../ui/page.tsx';
import type { Chosen } from './grid/selection.ts';

export default function ChosenBar({ chosen, listing }: { chosen: Chosen; listing: Listing }): ReactNode {
  const { me } = useWorkspace();
  const { files, isAll, clear } = chosen;
  const hasActions = useActions(files).length > 0;
  const may = (access: 'write' | 'admin'): boolean => files.every((file) => hasAccess(me, access, file));
  const isPartlyLoaded = isAll && listing.total > files.length;
  const load = async (): Promise<File[]> => (isPartlyLoaded ? listing.loadAll() : files);
  const target = isPartlyLoaded
    ? listing.selection
    : { ids: files.filter(({ kind }) => kind === 'file' || !isAll).map(({ id }) => id) };
  const button = (label: string, dialog: Parameters<typeof ask>[0]): ReactNode => (
    <Button variant="default" onClick={() => ask(dialog)}>
      {label}
    </Button>
  );
  return (
    <div className="bar chosen" role="toolbar" aria-label="Selection">
      <IconButton label="Clear the selection" onClick={clear}>
        <IconX />
      </IconButton>
      <Text fw={600} mr="xs" role="status">
        {formatNumber(isAll ? listing.total : files.length)} selected
      </Text>
      {may('write') &&
        button('Edit fields', ({ BulkEditDialog }) => (
          <BulkEditDialog
            target={target}
            sample={files.findLast(({ kind }) => kind === 'file') ?? files[0]}
          />
        ))}
      {may('write') &&
        button('Move', async ({ TransferDialog }) => (
          <TransferDialog verb="move" files={await load()} onDone={clear} />
        ))}
      {button('Copy', async ({ TransferDialog }) => (
        <TransferDialog verb="copy" files={await load()} onDone={clear} />
      ))}
      {may('admin') && button('Share', async ({ ShareDialog }) => <ShareDialog files={await load()} />)}
      {may('write') &&
        button('Delete', async ({ DeleteDialog }) => <DeleteDialog files={await load()} onDone={clear} />)}
      {hasActions && (
        <Menu>
          <Menu.Target>
            <Button variant="default" leftSection={<IconBolt />}>
              Run
            </Button>
          </Menu.Target>
          <Menu.Dropdown>
            <ActionItems files={files} load={load} />
          </Menu.Dropdown>
        </Menu>
      )}
    </div>
  );
}
