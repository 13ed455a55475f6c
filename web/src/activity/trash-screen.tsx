import { Button, Group, Select, Text, TextInput } from '@mantine/core';
import { useDebouncedValue } from '@mantine/hooks';
import { IconTrash } from '@tabler/icons-react';
import { type ReactNode, useState } from 'react';
import { FieldstoneError } from '../../../shared/contract/client.ts';
import type { DeletedFile } from '../../../shared/contract/trash.ts';
import { finished } from '../actions/batch.tsx';
import { api } from '../api/client.ts';
import { tell, useAction, useList, usePages } from '../api/queries.ts';
import { hasAccess, useWorkspace } from '../api/workspace.ts';
import { parentOf } from '../browse/browse.ts';
import { FileIcon } from '../browse/file-link.tsx';
import { DataTable } from '../ui/data-table.tsx';
import { FormDialog } from '../ui/dialog.tsx';
import { openDialog } from '../ui/dialogs.tsx';
import { count, formatInstant, formatSize } from '../ui/format.ts';
import { IconButton, Page } from '../ui/page.tsx';
import { Empty, Loaded, More } from '../ui/states.tsx';
import { Person } from '../values/value-view.tsx';

const CHANGED = ['trash', 'files', 'requests'];
const TYPING_MS = 300;

async function restore(file: DeletedFile, path?: string): Promise<void> {
  await finished(await api.trash.restore({ params: { id: file.id }, body: { path } }));
  tell(`Restored ${path ?? file.path}`);
}

function OtherNameDialog({ file }: { file: DeletedFile }): ReactNode {
  const isFolder = file.kind === 'folder';
  const [name, setName] = useState(
    isFolder ? `${file.name} (restored)` : file.name.replace(/(?<=.)(\.[^.]+)?$/, ' (restored)$&'),
  );
  const path = `${parentOf(file.path)}${name}${isFolder ? '/' : ''}`;
  return (
    <FormDialog
      title={`Restore ${file.name} under another name`}
      action="Restore"
      changes={CHANGED}
      onSubmit={() => restore(file, path)}
    >
      <Text>Something else is at {file.path} now.</Text>
      <TextInput
        label="Name"
        required
        data-autofocus
        pattern="[^\/]+"
        title="A name has no slash."
        value={name}
        onChange={({ target }) => setName(target.value)}
      />
    </FormDialog>
  );
}

function PurgeDialog({ file: { id, name, kind } }: { file: DeletedFile }): ReactNode {
  const purge = async (): Promise<void> => finished(await api.trash.purge({ params: { id } }));
  return (
    <FormDialog
      title={`Remove ${name} for good?`}
      action="Remove for good"
      danger
      changes={['trash']}
      onSubmit={purge}
    >
      <Text>
        {kind === 'folder' && 'It goes with everything that was deleted along with it. '}
        Every version, the values and the history are removed. This cannot be undone.
      </Text>
    </FormDialog>
  );
}

function Actions({ file }: { file: DeletedFile }): ReactNode {
  const { me } = useWorkspace();
  const restoring = useAction(
    async () => {
      try {
        await restore(file);
      } catch (error) {
        if (!(error instanceof FieldstoneError && error.code === 'destination_exists')) throw error;
        openDialog(<OtherNameDialog file={file} />);
      }
    },
    ...CHANGED,
  );
  return (
    <>
      {hasAccess(me, 'write', file) && (
        <Button
          variant="default"
          size="compact-sm"
          aria-label={`Restore ${file.name}`}
          loading={restoring.isPending}
          onClick={() => restoring.mutate()}
        >
          Restore
        </Button>
      )}
      {hasAccess(me, 'admin', file) && (
        <IconButton
          label={`Remove ${file.name} for good`}
          onClick={() => openDialog(<PurgeDialog file={file} />)}
        >
          <IconTrash />
        </IconButton>
      )}
    </>
  );
}

const columns = {
  Name: (file: DeletedFile) => (
    <Group gap={6} wrap="nowrap">
      <FileIcon file={file} /> {file.name}
    </Group>
  ),
  'Was in': ({ share, path }: DeletedFile) => `${share}/${parentOf(path)}`,
  Size: ({ kind, size }: DeletedFile) => kind === 'file' && formatSize(size),
  Deleted: ({ deletedAt }: DeletedFile) => formatInstant(deletedAt),
  By: ({ deletedBy }: DeletedFile) => (deletedBy ? <Person subject={deletedBy} /> : 'Another tool'),
};

export default function TrashScreen(): ReactNode {
  const { trashDays } = useWorkspace().settings;
  const shares = useList(['shares', 'in the trash'], () => api.shares.list()).data ?? [];
  const [share, setShare] = useState<string | null>(null);
  const [typed, setTyped] = useState('');
  const [folder] = useDebouncedValue(
    typed
      .trim()
      .replace(/^\/+/, '')
      .replace(/(?<=[^/])$/, '/'),
    TYPING_MS,
  );
  const trash = usePages(['trash', share, folder], (page) =>
    api.trash.list({ query: { ...page, share: share ?? undefined, folder } }),
  );
  const empty = (
    <Empty
      icon={<IconTrash />}
      title={share || folder ? 'Nothing was deleted there' : 'The trash is empty'}
    />
  );
  const filters = (
    <>
      {shares.length > 1 && (
        <Select
          aria-label="Share"
          placeholder="Every share"
          allowDeselect
          data={shares.map(({ key, name }) => ({ value: key, label: name }))}
          value={share}
          onChange={setShare}
        />
      )}
      <TextInput
        aria-label="Folder"
        placeholder="Only in this folder"
        value={typed}
        onChange={({ target }) => setTyped(target.value)}
      />
    </>
  );
  return (
    <Page
      title="Trash"
      about={`What is deleted can be restored for ${count(trashDays, 'day')}, with its values and history.`}
      actions={filters}
    >
      <Loaded query={trash} empty={empty}>
        {(rows) => (
          <DataTable
            label="Trash"
            rows={rows}
            columns={columns}
            actions={(file) => <Actions key={file.id} file={file} />}
          />
        )}
      </Loaded>
      <More query={trash} />
    </Page>
  );
}
