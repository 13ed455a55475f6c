import './media.css';
import { IconPlayerPlayFilled } from '@tabler/icons-react';
import type { ReactNode } from 'react';
import type { File } from '../../../shared/contract/files.ts';
import type { ThumbnailSize } from '../../../shared/contract/thumbnails.ts';
import { FileIcon } from '../browse/file-link.tsx';
import { mediumOf } from './kinds.ts';
import { useThumbnail } from './thumbnails.ts';

/** Sprites, logos and drawings are shown whole. Photos and pages fill their tile. */
const SHOWN_WHOLE = /\.(a?png|svg|gif|psd|psb|ai)$/i;

/** A file's picture for a tile or a card, or else its icon. */
export function Face({ file, size = 'small' }: { file: File; size?: ThumbnailSize }): ReactNode {
  const small = useThumbnail(file, 'small', { draws: true });
  const url = useThumbnail(file, size, { draws: true }) ?? small;
  const medium = mediumOf(file);
  return (
    <span className="face" data-medium={SHOWN_WHOLE.test(file.name) ? 'drawing' : medium}>
      {url && <img key={url} src={url} alt="" decoding="async" draggable={false} />}
      {url === null && <FileIcon file={file} />}
      {url && medium === 'video' && <IconPlayerPlayFilled className="plays" />}
    </span>
  );
}

/** The same, as small as an icon, for a list. */
export function SmallFace({ file }: { file: File }): ReactNode {
  const url = useThumbnail(file, 'small');
  return (
    <span className="small-face">
      {url ? (
        <img
          key={url}
          src={url}
          data-page={mediumOf(file) === 'pdf' || undefined}
          alt=""
          decoding="async"
          draggable={false}
        />
      ) : (
        <FileIcon file={file} />
      )}
    </span>
  );
}
