import { Menu } from '@mantine/core';
import { IconDots } from '@tabler/icons-react';
import type { ReactNode } from 'react';
import type { File } from '../../../shared/contract/files.ts';
import { api } from '../api/client.ts';
import { complain } from '../api/queries.ts';
import { hasAccess, useWorkspace } from '../api/workspace.ts';
import { type Browse, orderOf, selectionOf, useBrowse } from '../browse/browse.ts';
import { useViews } from '../browse/views.ts';
import { openDialog } from '../ui/dialogs.tsx';
import { saveFrom } from '../ui/download.ts';
import { IconButton } from '../ui/page.tsx';
import { useActions } from './queries.ts';

type Dialogs = typeof import('./dialogs.ts');

/** Opens one of the dialogs that act on files. Their code loads when the first is wanted. */
export function ask(choose: (dialogs: Dialogs) => ReactNode | Promise<ReactNode>): void {
  import('./dialogs.ts').then(choose).then(openDialog, complain);
}

export function download({ id }: File): void {
  api.files.download({ params: { id } }).then(({ url }) => saveFrom(url), complain);
}

/** One file comes as it is. A folder, or several files, come as a ZIP. */
export function downloadAll(load: () => Promise<File[]>): void {
  load().then((files) => {
    if (files.length === 1 && files[0]?.kind === 'file') download(files[0]);
    else ask(({ startZip }) => startZip(files));
  }, complain);
}

function exportList(browse: Browse, format: 'xlsx' | 'csv'): void {
  const columns = browse.columns?.filter((key) => key !== '$flagged');
  const request = { ...selectionOf(browse), ...orderOf(browse), columns, format };
  import('../search/export-sheet.ts').then(({ exportSheet }) => exportSheet(request)).catch(complain);
}

function Dots({ label, children }: { label: string; children: ReactNode }): ReactNode {
  return (
    <Menu position="bottom-end" width={220}>
      <Menu.Target>
        <IconButton label={label}>
          <IconDots />
        </IconButton>
      </Menu.Target>
      <Menu.Dropdown>{children}</Menu.Dropdown>
    </Menu>
  );
}

/** The manual automations that apply to all of these files, or with none, those that need no file. */
export function ActionItems({
  files,
  load = async () => files,
}: {
  files: File[];
  load?(): Promise<File[]>;
}): ReactNode {
  const actions = useActions(files);
  return (
    <>
      {actions.length > 0 && <Menu.Label>Automations</Menu.Label>}
      {actions.map((action) => (
        <Menu.Item
          key={action.key}
          onClick={() => ask(async ({ RunDialog }) => <RunDialog action={action} files={await load()} />)}
        >
          {action.name}
        </Menu.Item>
      ))}
    </>
  );
}

export function FileItems({ file }: { file: File }): ReactNode {
  const { me } = useWorkspace();
  const files = [file];
  const mayChange = hasAccess(me, 'write', file) && file.path !== '';
  return (
    <>
      {hasAccess(me, 'admin', file) && (
        <Menu.Item onClick={() => ask(({ ShareDialog }) => <ShareDialog files={files} />)}>Share…</Menu.Item>
      )}
      {mayChange && (
        <Menu.Item onClick={() => ask(({ RenameDialog }) => <RenameDialog file={file} />)}>Rename…</Menu.Item>
      )}
      {mayChange && (
        <Menu.Item onClick={() => ask(({ TransferDialog }) => <TransferDialog verb="move" files={files} />)}>
          Move…
        </Menu.Item>
      )}
      <Menu.Item onClick={() => ask(({ TransferDialog }) => <TransferDialog verb="copy" files={files} />)}>
        Copy…
      </Menu.Item>
      {mayChange && file.kind === 'file' && (
        <Menu.Item onClick={() => ask(({ ExtractDialog }) => <ExtractDialog file={file} />)}>
          Read again…
        </Menu.Item>
      )}
      {mayChange && (
        <Menu.Item c="var(--bad)" onClick={() => ask(({ DeleteDialog }) => <DeleteDialog files={files} />)}>
          Delete…
        </Menu.Item>
      )}
      <ActionItems files={files} />
    </>
  );
}

export function FileMenu({ file }: { file: File }): ReactNode {
  return (
    <Dots label="File actions">
      <FileItems file={file} />
    </Dots>
  );
}

interface FolderMenuProps {
  /** With the mode and the columns that are on the screen. */
  browse: Browse;
  onAddField: (() => void) | undefined;
}

export function FolderMenu({ browse, onAddField }: FolderMenuProps): ReactNode {
  const { me } = useWorkspace();
  const [, change] = useBrowse();
  const view = useViews().data?.find(({ key }) => key === browse.view);
  const place = { share: browse.share ?? '', path: browse.folder ?? '' };
  const may = (access: 'read' | 'write' | 'admin'): boolean =>
    browse.share !== undefined && hasAccess(me, access, place);
  const lookUp = (): Promise<File> => api.files.lookup({ query: place });
  return (
    <Dots label="More actions">
      <Menu.Item onClick={() => ask(({ ViewDialog }) => <ViewDialog browse={browse} />)}>
        Save as a view…
      </Menu.Item>
      {view && (
        <Menu.Item onClick={() => ask(({ ViewDialog }) => <ViewDialog browse={browse} view={view} />)}>
          Update this view…
        </Menu.Item>
      )}
      {view && (
        <Menu.Item onClick={() => ask(({ DeleteViewDialog }) => <DeleteViewDialog view={view} />)}>
          Delete this view…
        </Menu.Item>
      )}
      <Menu.Item onClick={() => ask(({ ImportDialog }) => <ImportDialog share={browse.share} />)}>
        Import a sheet…
      </Menu.Item>
      <Menu.Item onClick={() => exportList(browse, 'xlsx')}>Export as XLSX</Menu.Item>
      <Menu.Item onClick={() => exportList(browse, 'csv')}>Export as CSV</Menu.Item>
      {may('read') && <Menu.Label>This folder</Menu.Label>}
      {may('write') && (
        <Menu.Item onClick={() => ask(({ NewFolderDialog }) => <NewFolderDialog parent={place} />)}>
          New folder…
        </Menu.Item>
      )}
      {may('read') && (
        <Menu.Item onClick={() => lookUp().then(({ id }) => change({ file: id }), complain)}>
          Details
        </Menu.Item>
      )}
      {may('read') && (
        <Menu.Item onClick={() => downloadAll(async () => [await lookUp()])}>Download as a ZIP</Menu.Item>
      )}
      {onAddField && <Menu.Item onClick={onAddField}>Add a field…</Menu.Item>}
      {may('admin') && (
        <Menu.Item onClick={() => ask(({ CategoryDialog }) => <CategoryDialog folder={place} />)}>
          Category…
        </Menu.Item>
      )}
      {may('admin') && (
        <Menu.Item onClick={() => ask(async ({ ShareDialog }) => <ShareDialog files={[await lookUp()]} />)}>
          Share…
        </Menu.Item>
      )}
      <ActionItems files={[]} />
    </Dots>
  );
}
