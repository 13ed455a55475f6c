import { Box, Stack, TextInput, UnstyledButton } from '@mantine/core';
import { type ReactNode, useState } from 'react';
import type { Place } from '../api/workspace.ts';
import { FolderTree } from './folder-tree.tsx';

function asFolder(typed: string): string {
  return typed.replace(/^\/+/, '').replace(/[^/]$/, '$&/');
}

/** A folder, chosen in the tree or typed. One that is typed need not exist yet. */
export function FolderPicker({
  value: { share, path },
  onChange,
}: {
  value: Place;
  onChange(place: Place): void;
}): ReactNode {
  const [typed, setTyped] = useState(path);
  const item = (place: Place, content: ReactNode, isCurrent: boolean): ReactNode => (
    <UnstyledButton
      className="nav-item grow"
      aria-current={isCurrent ? 'page' : undefined}
      onClick={() => onChange(place)}
    >
      {content}
    </UnstyledButton>
  );
  return (
    <Stack gap={6}>
      <TextInput
        label={`Folder in ${share}`}
        placeholder="The whole storage"
        value={asFolder(typed) === path ? typed : path}
        onChange={({ target }) => {
          setTyped(target.value);
          onChange({ share, path: asFolder(target.value) });
        }}
      />
      <Box className="card" p={6} h={200} style={{ overflow: 'auto' }}>
        <FolderTree current={{ share, path }} item={item} />
      </Box>
    </Stack>
  );
}
