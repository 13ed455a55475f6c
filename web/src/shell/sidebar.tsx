import { Kbd, Menu, UnstyledButton, useMantineColorScheme, VisuallyHidden } from '@mantine/core';
import {
  IconBookmark,
  IconCheck,
  IconClock,
  IconFiles,
  IconRocket,
  IconSearch,
  IconSelector,
} from '@tabler/icons-react';
import type { ReactNode } from 'react';
import { Link, useLocation } from 'wouter';
import { nameOf, usePeople } from '../api/people.ts';
import { useWorkspace } from '../api/workspace.ts';
import { addressOf, isRecent, RECENT, useBrowse } from '../browse/browse.ts';
import { FolderTree } from '../browse/folder-tree.tsx';
import { browseOf, useViews } from '../browse/views.ts';
import { personas, signInWith, signOut } from '../session/session.ts';
import { useStartHidden } from '../start/hidden.ts';
import { COMMAND_KEY, showKeys, showPalette } from './commands.tsx';
import { type Section, screens } from './screens.tsx';

function Item({
  href,
  isCurrent,
  children,
}: {
  href: string;
  isCurrent: boolean;
  children: ReactNode;
}): ReactNode {
  return (
    <Link href={href} className="nav-item grow" aria-current={isCurrent ? 'page' : undefined}>
      {children}
    </Link>
  );
}

function ScreenLinks({ section, titled }: { section: Section; titled?: boolean }): ReactNode {
  const { me } = useWorkspace();
  const [location] = useLocation();
  const links = screens.flatMap(({ path, allows, link }) =>
    link?.section === section && allows?.(me) !== false ? [{ ...link, href: path.replace(/\/:.*/, '') }] : [],
  );
  return (
    <>
      {titled && links.length > 0 && <div className="eyebrow">{section}</div>}
      {links.map(({ href, label, Icon }) => (
        <Item key={href} href={href} isCurrent={location.startsWith(href)}>
          <Icon /> {label}
        </Item>
      ))}
    </>
  );
}

export function Navigation(): ReactNode {
  const { me } = useWorkspace();
  const [location] = useLocation();
  const isOnFiles = location === '/files';
  const [browse] = useBrowse();
  const { share, folder = '', view: shownView } = browse;
  const [isStartHidden] = useStartHidden();
  const views = useViews().data ?? [];
  return (
    <nav aria-label="Main">
      <UnstyledButton className="nav-item" w="100%" onClick={showPalette}>
        <IconSearch /> <span className="grow">Jump to…</span>
        <Kbd size="xs" className="wide-only">
          {COMMAND_KEY} K
        </Kbd>
      </UnstyledButton>
      {me.admin && !isStartHidden && (
        <Item href="/start" isCurrent={location === '/start'}>
          <IconRocket /> Get started
        </Item>
      )}
      <Item href="/files" isCurrent={isOnFiles && !share && !shownView && !isRecent(browse)}>
        <IconFiles /> All files
      </Item>
      <Item href={addressOf(RECENT)} isCurrent={isOnFiles && isRecent(browse)}>
        <IconClock /> Recent
      </Item>
      <ScreenLinks section="Work" />
      <div className="eyebrow">Folders</div>
      <FolderTree
        current={isOnFiles && share && !shownView ? { share, path: folder } : undefined}
        item={(place, content, isCurrent) => (
          <Item href={addressOf({ share: place.share, folder: place.path })} isCurrent={isCurrent}>
            {content}
          </Item>
        )}
      />
      {views.length > 0 && <div className="eyebrow">Saved views</div>}
      {views.map((view) => (
        <Item key={view.key} href={addressOf(browseOf(view))} isCurrent={isOnFiles && view.key === shownView}>
          <IconBookmark /> <span className="clip">{view.name}</span>
        </Item>
      ))}
      <ScreenLinks section="Build" titled />
      <ScreenLinks section="Manage" titled />
    </nav>
  );
}

const SCHEMES = { light: 'Light', dark: 'Dark', auto: 'As the system' };

export function Account(): ReactNode {
  const { me } = useWorkspace();
  const people = usePeople();
  // Otherwise Mantine writes a style element for the moment of the switch.
  const { colorScheme, setColorScheme } = useMantineColorScheme({ keepTransitions: true });
  const others = Object.entries(personas());
  const initials = me.name.split(/\s+/, 2).map((word) => [...word][0]);
  return (
    <div className="account">
      <Menu position="top-start" width="target">
        <Menu.Target>
          <UnstyledButton className="nav-item" w="100%" h={36}>
            <span className="initials" aria-hidden>
              {initials}
            </span>
            <VisuallyHidden>Account: </VisuallyHidden>
            <span className="clip grow">{me.name}</span>
            <IconSelector className="dim" />
          </UnstyledButton>
        </Menu.Target>
        <Menu.Dropdown>
          {others.length > 0 && <Menu.Label>See the sample as</Menu.Label>}
          {others.map(([key, token]) => (
            <Menu.Item
              key={key}
              rightSection={key === me.key && <IconCheck />}
              onClick={() => signInWith(token, '/files')}
            >
              {nameOf(people, key)}
            </Menu.Item>
          ))}
          <Menu.Label>Appearance</Menu.Label>
          {Object.entries(SCHEMES).map(([scheme, label]) => (
            <Menu.Item
              key={scheme}
              rightSection={scheme === colorScheme && <IconCheck />}
              onClick={() => setColorScheme(scheme as keyof typeof SCHEMES)}
            >
              {label}
            </Menu.Item>
          ))}
          <Menu.Divider />
          <Menu.Item onClick={showKeys}>Keyboard shortcuts</Menu.Item>
          <Menu.Item onClick={signOut}>Sign out</Menu.Item>
        </Menu.Dropdown>
      </Menu>
    </div>
  );
}
