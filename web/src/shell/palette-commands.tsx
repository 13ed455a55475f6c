import { useMantineColorScheme } from '@mantine/core';
import { useDebouncedValue } from '@mantine/hooks';
import {
  IconBookmark,
  IconClock,
  IconFiles,
  IconFolderPlus,
  IconKeyboard,
  IconRocket,
  IconSearch,
  IconSunMoon,
  IconUserPlus,
} from '@tabler/icons-react';
import { useQuery } from '@tanstack/react-query';
import type { ComponentType, ReactNode } from 'react';
import { useLocation } from 'wouter';
import type { File } from '../../../shared/contract/files.ts';
import { ask } from '../actions/menus.tsx';
import { hasAccess, useWorkspace } from '../api/workspace.ts';
import { addressOf, parentOf, RECENT, useBrowse } from '../browse/browse.ts';
import { searches } from '../browse/searches.ts';
import { browseOf, useViews } from '../browse/views.ts';
import { SmallFace } from '../media/face.tsx';
import { InviteDialog } from '../start/invite-dialog.tsx';
import { openDialog } from '../ui/dialogs.tsx';
import { screens } from './screens.tsx';

const FILES_SHOWN = 8;

export interface Command {
  id: string;
  label: string;
  hint: string;
  icon: ReactNode;
  run(): void;
}

function command(label: string, hint: string, Icon: ComponentType, run: () => void): Command {
  const icon = (
    <span className="small-face">
      <Icon />
    </span>
  );
  return { id: `${hint} ${label}`, label, hint, icon, run };
}

/** The screens, the saved views, and what can be done from anywhere. */
function useFixedCommands(onKeys: () => void): Command[] {
  const { me } = useWorkspace();
  const [, navigate] = useLocation();
  const [{ share, folder = '' }] = useBrowse();
  const views = useViews().data ?? [];
  const { toggleColorScheme } = useMantineColorScheme({ keepTransitions: true });
  const goTo = (label: string, Icon: ComponentType, address: string): Command =>
    command(label, 'Screen', Icon, () => navigate(address));
  const parent = share === undefined ? undefined : { share, path: folder };
  const commands = [
    goTo('All files', IconFiles, '/files'),
    goTo('Recent', IconClock, addressOf(RECENT)),
    ...views.map((view) => ({
      ...command(view.name, 'Saved view', IconBookmark, () => navigate(addressOf(browseOf(view)))),
      id: view.key,
    })),
    parent &&
      hasAccess(me, 'write', parent) &&
      command('New folder', 'Command', IconFolderPlus, () =>
        ask(({ NewFolderDialog }) => <NewFolderDialog parent={parent} />),
      ),
    me.admin && command('Invite someone', 'Command', IconUserPlus, () => openDialog(<InviteDialog />)),
    ...screens.map(
      ({ path, link, allows }) =>
        link && allows?.(me) !== false && goTo(link.label, link.Icon, path.replace(/\/:.*/, '')),
    ),
    me.admin && goTo('Get started, and starters', IconRocket, '/start'),
    command('Switch between light and dark', 'Command', IconSunMoon, toggleColorScheme),
    command('Keyboard shortcuts', 'Command', IconKeyboard, onKeys),
  ];
  return commands.filter((offered) => typeof offered === 'object');
}

function useFilesNamed(words: string[]): File[] {
  const [text] = useDebouncedValue(words.join(' '), 150);
  const filter = {
    $kind: { _in: ['file', 'folder'] },
    _and: text.split(' ').map((word) => ({ $name: { _icontains: word } })),
  };
  const { data } = useQuery({
    queryKey: ['files', 'palette', text],
    queryFn: ({ signal }) =>
      searches.query({ body: { filter, sort: ['-$kind', '-$modifiedAt'], limit: FILES_SHOWN }, signal }),
    enabled: text !== '',
    placeholderData: (last) => last,
  });
  return data?.items ?? [];
}

/** What fits the typed text, and last a search for it. */
export function useCommands(typed: string, onKeys: () => void): Command[] {
  const [, navigate] = useLocation();
  const words = typed.toLowerCase().split(/\s+/).filter(Boolean).slice(0, 10);
  const fixed = useFixedCommands(onKeys);
  const files = useFilesNamed(words).map((file): Command => {
    const { id, share, path } = file;
    const browse =
      file.kind === 'folder' ? { share, folder: path } : { share, folder: parentOf(path), file: id };
    const run = (): void => navigate(addressOf(browse));
    return { id, label: file.name, hint: `${share}/${parentOf(path)}`, icon: <SmallFace file={file} />, run };
  });
  if (words.length === 0) return fixed;
  const fits = ({ label }: Command): boolean => words.every((word) => label.toLowerCase().includes(word));
  const search = command(`Search all files for “${typed}”`, '', IconSearch, () =>
    navigate(addressOf({ q: typed })),
  );
  return [...[...fixed, ...files].filter(fits), search];
}
