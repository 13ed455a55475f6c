import type { ReactNode } from 'react';
import type { FieldDefinition } from '../../../shared/contract/fields.ts';
import type { File } from '../../../shared/contract/files.ts';
import type { Browse, ChangeBrowse } from '../browse/browse.ts';
import { Correction, Highlights } from '../browse/found.tsx';
import { count } from '../ui/format.ts';
import type { ChosenProps } from './chosen-actions.tsx';
import { Gallery } from './gallery/gallery.tsx';
import { Grid } from './grid/grid.tsx';
import type { Layout } from './grid/layout.ts';
import { SortSelect, StatusBar, TileSizeSlider, useTileSize } from './status-bar.tsx';

interface ListedFilesProps extends ChosenProps {
  browse: Browse;
  change: ChangeBrowse;
  isGallery: boolean;
  layout: Layout;
  /** The fields of the folder's category. */
  usual: FieldDefinition[];
  onOpen(file: File): void;
  onAddField: (() => void) | undefined;
}

/** The files as a list or as a gallery, above the bar that counts them. */
export function ListedFiles({
  browse,
  change,
  isGallery,
  layout,
  usual,
  onAddField,
  ...shared
}: ListedFilesProps): ReactNode {
  const { identity, total, isFlat, error, highlights, correctedText } = shared.listing;
  const [tileSize, setTileSize] = useTileSize();
  return (
    <Highlights value={highlights}>
      {correctedText && (
        <Correction
          typed={browse.q ?? ''}
          corrected={correctedText}
          onAccept={() => change({ q: correctedText })}
        />
      )}
      {isGallery ? (
        <Gallery
          key={identity}
          {...shared}
          fields={layout.fields}
          tileSize={tileSize}
          shown={browse.look ?? browse.file}
        />
      ) : (
        <Grid
          key={identity}
          {...shared}
          browse={browse}
          layout={layout}
          onSort={(sort) => change({ sort })}
          onAddField={onAddField}
        />
      )}
      <StatusBar text={count(total, isFlat ? 'file' : 'item')} error={error}>
        {isGallery && <SortSelect browse={browse} change={change} fields={usual} />}
        {isGallery && <TileSizeSlider size={tileSize} onChange={setTileSize} />}
      </StatusBar>
    </Highlights>
  );
}
