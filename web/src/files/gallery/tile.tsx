// biome-ignore-all lint/a11y/useSemanticElements: a virtualized grid cannot be laid out as a table
// biome-ignore-all lint/a11y/useFocusableInteractive: the gallery holds the focus, and names its active tile
import { IconFlagFilled } from '@tabler/icons-react';
import { memo, type ReactNode } from 'react';
import type { FieldDefinition } from '../../../../shared/contract/fields.ts';
import type { File } from '../../../../shared/contract/files.ts';
import type { ThumbnailSize } from '../../../../shared/contract/thumbnails.ts';
import { FoundName } from '../../browse/found.tsx';
import { Face } from '../../media/face.tsx';
import { count } from '../../ui/format.ts';
import { CardValues } from '../card-values.tsx';

export function tileId(index: number): string {
  return `tile-${index}`;
}

interface TileProps {
  index: number;
  /** Nothing while its page is loading. */
  file: File | undefined;
  fields: FieldDefinition[];
  size: ThumbnailSize;
  isChosen: boolean;
  isOpen: boolean;
  isActive: boolean;
}

/** A tile has no handlers of its own, so scrolling draws only the tiles that come into view. */
export const Tile = memo(function Tile({ index, file, fields, size, ...state }: TileProps): ReactNode {
  return (
    <div
      id={tileId(index)}
      role="gridcell"
      className="tile"
      aria-selected={state.isChosen}
      data-index={index}
      data-file={file?.id}
      data-open={state.isOpen || undefined}
      data-active={state.isActive || undefined}
    >
      {file ? (
        <>
          <Face file={file} size={size} />
          <input
            type="checkbox"
            tabIndex={-1}
            aria-label={`Select ${file.name}`}
            checked={state.isChosen}
            readOnly
          />
          <div className="tile-name" title={file.path}>
            <span className="name clip">
              <FoundName file={file} />
            </span>
            {file.flags.length > 0 && (
              <IconFlagFilled className="flag" role="img" aria-label={count(file.flags.length, 'flag')} />
            )}
          </div>
          <CardValues file={file} fields={fields} />
        </>
      ) : (
        <span className="face" />
      )}
    </div>
  );
});
