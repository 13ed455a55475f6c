import { Button, FileButton } from '@mantine/core';
import { IconUpload } from '@tabler/icons-react';
import type { ReactNode } from 'react';
import type { Place } from '../api/workspace.ts';
import { startUploads } from './queue.ts';

interface UploadButtonProps {
  folder: Place;
  label?: string;
  variant?: string;
}

export function UploadButton({ folder, label = 'Upload', variant }: UploadButtonProps): ReactNode {
  const upload = (files: File[]): void =>
    startUploads(
      folder,
      files.map((content) => ({ path: content.name, content })),
    );
  // Emptied on each click, so that choosing the same file again counts as a choice.
  const inputProps = {
    onClick: ({ currentTarget }: { currentTarget: HTMLInputElement }) =>
      Object.assign(currentTarget, { value: '' }),
  };
  return (
    <FileButton multiple inputProps={inputProps} onChange={upload}>
      {(button) => (
        <Button {...button} variant={variant} leftSection={<IconUpload />}>
          {label}
        </Button>
      )}
    </FileButton>
  );
}
