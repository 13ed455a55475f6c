import { Anchor } from '@mantine/core';
import {
  IconCube,
  IconFile,
  IconFileText,
  IconFileTypePdf,
  IconFolderFilled,
  IconMovie,
  IconMusic,
  IconPhoto,
  IconTable,
} from '@tabler/icons-react';
import type { ReactNode } from 'react';
import { Link } from 'wouter';
import type { File } from '../../../shared/contract/files.ts';
import { extensionOf } from '../model/columns.ts';
import { closeDialog } from '../ui/dialogs.tsx';
import { addressOf, parentOf } from './browse.ts';
import { useFile } from './queries.ts';

const ICONS: [RegExp, typeof IconFile][] = [
  [/^pdf$/, IconFileTypePdf],
  [/^(png|jpe?g|gif|webp|avif|svg|tiff?|hei[cf]|bmp|ps[db])$/, IconPhoto],
  [/^(mp4|m4v|mov|webm|mkv|ogv)$/, IconMovie],
  [/^(mp3|wav|flac|og[ga]|opus|m4a|aac)$/, IconMusic],
  [/^(glb|gltf|obj|stl|fbx|ply|usdz)$/, IconCube],
  [/^(csv|tsv|xlsx?|ods)$/, IconTable],
  [/^(txt|md|docx?|xml|json|eml)$/, IconFileText],
];

export function FileIcon({ file }: { file: Pick<File, 'kind' | 'name'> }): ReactNode {
  if (file.kind === 'folder') return <IconFolderFilled color="var(--accent)" />;
  const Icon = ICONS.find(([pattern]) => pattern.test(extensionOf(file.name)))?.[1] ?? IconFile;
  return <Icon className="dim" />;
}

/** A link that opens a file in its folder. */
export function LinkTo({
  file,
  children,
}: {
  file: Pick<File, 'id' | 'share' | 'path'>;
  children?: ReactNode;
}): ReactNode {
  const href = addressOf({ share: file.share, folder: parentOf(file.path), file: file.id });
  return (
    <Anchor component={Link} inherit href={href} onClick={closeDialog}>
      {children ?? file.path}
    </Anchor>
  );
}

export function FileLink({ id }: { id: string }): ReactNode {
  const { data: file, error } = useFile(id);
  if (!file) return <span className="dim">{error ? 'A file that is gone' : '…'}</span>;
  return <LinkTo file={file}>{file.name}</LinkTo>;
}
