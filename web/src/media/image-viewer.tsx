import { Loader } from '@mantine/core';
import { type ReactNode, useState } from 'react';
import type { File } from '../../../shared/contract/files.ts';
import { Empty } from '../ui/states.tsx';
import { usePreviewUrl } from './content.ts';
import { isWebImage } from './kinds.ts';
import { useThumbnail } from './thumbnails.ts';

/** A thumbnail shows only the first frame. */
const MAY_MOVE = /\.(gif|apng|webp)$/i;

/** The best picture that is to hand: the tile's at once, then the large one, and the original for a close look. */
export function ImageViewer({ file, isZoomed }: { file: File; isZoomed?: boolean }): ReactNode {
  const small = useThumbnail(file, 'small');
  const large = useThumbnail(file, 'large');
  const wantsOriginal = isWebImage(file) && (isZoomed || large === null || MAY_MOVE.test(file.name));
  const original = usePreviewUrl(file, wantsOriginal);
  const [broken, setBroken] = useState<string[]>([]);
  const url = [wantsOriginal && original.data, large, small].find(
    (known) => known && !broken.includes(known),
  );
  if (!url) {
    const isComing = large === undefined || (wantsOriginal && original.isPending);
    if (!isComing) return <Empty title="This image cannot be shown" />;
    return (
      <div className="viewer">
        <Loader size="sm" role="status" aria-label="Loading" />
      </div>
    );
  }
  return (
    <div className="viewer" data-zoomed={isZoomed || undefined} tabIndex={isZoomed ? 0 : undefined}>
      <img
        src={url}
        alt={`Preview of ${file.name}`}
        data-rough={(url === small && large === undefined) || undefined}
        onError={() => setBroken([...broken, url])}
      />
    </div>
  );
}
