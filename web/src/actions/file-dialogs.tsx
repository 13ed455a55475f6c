import { Checkbox, Text, TextInput } from '@mantine/core';
import { useQuery } from '@tanstack/react-query';
import { type ReactNode, useState } from 'react';
import { navigate } from 'wouter/use-browser-location';
import type { File } from '../../../shared/contract/files.ts';
import { api } from '../api/client.ts';
import { tell } from '../api/queries.ts';
import { type Place, useWorkspace } from '../api/workspace.ts';
import { addressOf, browseIn, parentOf } from '../browse/browse.ts';
import { FolderPicker } from '../browse/folder-picker.tsx';
import { NoWayBack, useKeeping } from '../browse/keeping.tsx';
import { FileList } from '../browse/related.tsx';
import { StartJobDialog } from '../jobs/job-dialogs.tsx';
import { FormDialog } from '../ui/dialog.tsx';
import { count, words } from '../ui/format.ts';
import { Notice } from '../ui/notice.tsx';
import { Loaded } from '../ui/states.tsx';
import { describe, finished, useBatch } from './batch.tsx';
import { tellDeleted } from './undo-delete.tsx';

/** Only so many of the files to be deleted are checked for links. */
const CHECKED = 50;

interface BatchProps {
  files: File[];
  onDone?(): void;
}

function pathIn(folder: string, { kind }: File, name: string): string {
  return `${folder}${name}${kind === 'folder' ? '/' : ''}`;
}

export function TransferDialog({ verb, files, onDone }: BatchProps & { verb: 'move' | 'copy' }): ReactNode {
  const [to, setTo] = useState<Place>({ share: files[0]?.share ?? '', path: parentOf(files[0]?.path ?? '') });
  const [overwrite, setOverwrite] = useState(false);
  const keeping = useKeeping(overwrite ? [to.share] : []);
  const batch = useBatch(files);
  const submit = async (): Promise<void> => {
    await batch.run((file) =>
      api.files[verb]({
        params: { id: file.id },
        body: { share: to.share, path: pathIn(to.path, file, file.name), overwrite },
      }),
    );
    tell(`${verb === 'move' ? 'Moved' : 'Copied'} ${describe(files)} to ${to.share}/${to.path}`);
    onDone?.();
  };
  return (
    <FormDialog
      title={`${words(verb)} ${describe(files)}`}
      action={words(verb)}
      changes={['files', 'requests']}
      onSubmit={submit}
    >
      <FolderPicker value={to} onChange={setTo} />
      <Checkbox
        label="Replace files of the same name"
        checked={overwrite}
        onChange={({ target }) => setOverwrite(target.checked)}
      />
      <NoWayBack keeping={keeping} what="replaced" />
      {batch.progress}
    </FormDialog>
  );
}

export function RenameDialog({ file }: { file: File }): ReactNode {
  const [name, setName] = useState(file.name);
  const rename = async (): Promise<void> =>
    finished(
      await api.files.move({
        params: { id: file.id },
        body: { path: pathIn(parentOf(file.path), file, name) },
      }),
    );
  return (
    <FormDialog
      title={`Rename ${file.name}`}
      action="Rename"
      disabled={name === file.name}
      changes={['files']}
      onSubmit={rename}
    >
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

async function linkingTo(files: File[]): Promise<File[]> {
  const pages = await Promise.all(
    files.slice(0, CHECKED).map(({ id }) => api.values.backlinks({ params: { id }, query: { limit: 20 } })),
  );
  const linking = new Map(pages.flatMap(({ items }) => items).map((file) => [file.id, file]));
  for (const { id } of files) linking.delete(id);
  return [...linking.values()];
}

export function DeleteDialog({ files, onDone }: BatchProps): ReactNode {
  const batch = useBatch(files);
  const { trashDays } = useWorkspace().settings;
  const keeping = useKeeping(files.map(({ share }) => share));
  const isKept = !keeping.isLost && trashDays > 0;
  const links = useQuery({
    queryKey: ['links to', files.map(({ id }) => id)],
    gcTime: 0,
    queryFn: () => linkingTo(files),
  });
  const submit = async (): Promise<void> => {
    const shown = browseIn(location.search);
    if (files.some(({ id }) => id === shown.file)) navigate(addressOf({ ...shown, file: undefined }));
    await batch.run(({ id }) => api.files.delete({ params: { id } }));
    if (isKept) tellDeleted(files);
    else tell(`Deleted ${describe(files)}`);
    onDone?.();
  };
  return (
    <FormDialog
      title={`Delete ${describe(files)}?`}
      action="Delete"
      danger
      disabled={links.isPending || keeping.isPending}
      changes={['files', 'trash']}
      onSubmit={submit}
    >
      <Text>
        {files.some(({ kind }) => kind === 'folder') ? 'Folders go with everything in them. ' : ''}
        {isKept && keeping.isSure
          ? `What you delete stays in the trash for ${count(trashDays, 'day')}.`
          : 'The content is deleted from the bucket.'}
      </Text>
      <NoWayBack keeping={keeping} what="deleted" />
      <Loaded query={links} empty={null}>
        {(linking) => (
          <>
            <Notice tone="warn">These files link here, and their links will break:</Notice>
            <FileList files={linking} />
          </>
        )}
      </Loaded>
      {files.length > CHECKED && <Text c="dimmed">Only the first {CHECKED} were checked for links.</Text>}
      {batch.progress}
    </FormDialog>
  );
}

export function ExtractDialog({ file: { id, name } }: { file: File }): ReactNode {
  return (
    <StartJobDialog
      title={`Read ${name} again?`}
      action="Read again"
      start={() => api.extraction.extract({ params: { id } })}
    >
      <Text>Extraction fills its fields anew. What a person has typed stays.</Text>
    </StartJobDialog>
  );
}
