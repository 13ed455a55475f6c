import { lazy, type ReactNode } from 'react';
import type { File } from '../../../shared/contract/files.ts';
import type { DocumentPage } from '../../../shared/contract/review.ts';
import type { Box } from '../../../shared/contract/values.ts';
import { usePreviewUrl } from '../media/content.ts';
import { isWebImage, mediumOf } from '../media/kinds.ts';
import { useThumbnail } from '../media/thumbnails.ts';
import { Boundary, Loaded } from '../ui/states.tsx';
import { PageView } from './page-view.tsx';

const PdfPages = lazy(() => import('./pdf-pages.tsx'));

interface PagesProps {
  file: File;
  pages: DocumentPage[];
  marked: Box | undefined;
  zoom: number;
}

function Scan({ file }: { file: File }): ReactNode {
  const original = usePreviewUrl(file, isWebImage(file)).data;
  const thumbnail = useThumbnail(file, 'large');
  const url = isWebImage(file) ? original : thumbnail;
  return url && <img src={url} alt={`Scan of ${file.name}`} />;
}

/** A page of which the browser has no picture, such as the second of a TIFF, is shown as its text. */
export function Pages({ file, pages, marked, zoom }: PagesProps): ReactNode {
  const medium = mediumOf(file);
  const link = usePreviewUrl(file, medium === 'pdf');
  if (medium === 'pdf') {
    return (
      <Loaded query={link}>
        {(url) => (
          <Boundary>
            <PdfPages url={url} pages={pages} marked={marked} zoom={zoom} />
          </Boundary>
        )}
      </Loaded>
    );
  }
  return pages.map((page) => (
    <PageView
      key={page.number}
      page={medium === 'image' && page.number === 1 ? page : { ...page, isFlowing: true }}
      marked={marked}
    >
      <Scan file={file} />
    </PageView>
  ));
}
