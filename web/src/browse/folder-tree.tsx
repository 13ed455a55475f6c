import { ActionIcon, Text } from '@mantine/core';
import { IconBucket, IconChevronDown, IconChevronRight, IconFolder } from '@tabler/icons-react';
import { type ReactNode, useState } from 'react';
import type { Place } from '../api/workspace.ts';
import { Loaded } from '../ui/states.tsx';
import { useShares, useSubfolders } from './queries.ts';

interface TreeProps {
  current: Place | undefined;
  /** Draws what a folder is chosen by: a link or a button. */
  item(place: Place, content: ReactNode, isCurrent: boolean): ReactNode;
}

const SHOWN = 200;

function Branch({ place, name, ...tree }: TreeProps & { place: Place; name: string }): ReactNode {
  const { current, item } = tree;
  const holdsCurrent = current?.share === place.share && current.path.startsWith(place.path);
  const [toggled, setToggled] = useState<boolean>();
  const isOpen = toggled ?? (holdsCurrent || place.path === '');
  const { data: subfolders, error } = useSubfolders(place, isOpen);
  const content = (
    <>
      {place.path === '' ? <IconBucket /> : <IconFolder />}
      <span className="clip">{name}</span>
    </>
  );
  return (
    <li>
      <div className="branch">
        <ActionIcon
          size={20}
          aria-label={`Folders in ${name}`}
          aria-expanded={isOpen}
          style={{ visibility: subfolders?.length === 0 ? 'hidden' : undefined }}
          onClick={() => setToggled(!isOpen)}
        >
          {isOpen ? <IconChevronDown /> : <IconChevronRight />}
        </ActionIcon>
        {item(place, content, holdsCurrent && current.path === place.path)}
      </div>
      {isOpen && (
        <ul>
          {subfolders?.slice(0, SHOWN).map((path) => (
            <Branch
              key={path}
              {...tree}
              place={{ ...place, path }}
              name={path.slice(place.path.length, -1) || '/'}
            />
          ))}
          {subfolders && subfolders.length > SHOWN && (
            <li className="dim">and {subfolders.length - SHOWN} more</li>
          )}
          {error && !subfolders && <li className="dim">{error.message}</li>}
        </ul>
      )}
    </li>
  );
}

export function FolderTree(tree: TreeProps): ReactNode {
  const empty = (
    <Text c="dimmed" px={8}>
      Nothing has been shared with you yet.
    </Text>
  );
  return (
    <Loaded query={useShares()} empty={empty}>
      {(shares) => (
        <ul className="tree">
          {shares.map(({ key, name }) => (
            <Branch key={key} {...tree} place={{ share: key, path: '' }} name={name} />
          ))}
        </ul>
      )}
    </Loaded>
  );
}
