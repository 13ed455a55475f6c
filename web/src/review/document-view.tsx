import './review.css';
import { Button, Group } from '@mantine/core';
import { IconZoomIn, IconZoomOut } from '@tabler/icons-react';
import { useQuery } from '@tanstack/react-query';
import { type ReactNode, useState } from 'react';
import type { File } from '../../../shared/contract/files.ts';
import type { DocumentPage } from '../../../shared/contract/review.ts';
import type { Box } from '../../../shared/contract/values.ts';
import { pagesQuery } from '../panel/document-pages.ts';
import { EInvoice } from '../panel/e-invoice.tsx';
import { Preview } from '../panel/preview.tsx';
import { IconButton } from '../ui/page.tsx';
import { Loading } from '../ui/states.tsx';
import { Pages } from './pages.tsx';
import type { Pick } from './picking.ts';
import { usePointing } from './use-pointing.ts';

const ZOOMS = [0.5, 0.75, 1, 1.5, 2, 3];
const NO_PAGES: DocumentPage[] = [];

/** A till receipt as wide as the screen would show only a few lines. */
const MOST_HEIGHTS = 1.6;

interface DocumentViewProps {
  file: File;
  marked?: Box;
  /** For an e-invoice, which has no boxes: the part to mark. */
  markedPart?: string;
  /** The name of what a click fills. Without it, words can only be selected. */
  target?: string;
  onPick(pick: Pick): void;
}

function widthOf(page: DocumentPage | undefined, zoom: number): string {
  if (!page || page.isFlowing) return '100%';
  const ratio = page.turn % 180 === 0 ? page.width / page.height : page.height / page.width;
  return `calc(${zoom} * min(100%, max(420px, ${100 * MOST_HEIGHTS * ratio}vh)))`;
}

/** A document's pages, large, with words that can be selected and pointed at. */
export function DocumentView({ file, marked, markedPart, target, onPick }: DocumentViewProps): ReactNode {
  const { data, error } = useQuery(pagesQuery(file));
  const pages = data?.pages ?? NO_PAGES;
  const [zoom, setZoom] = useState(1);
  const { selected, onClick } = usePointing(pages, (pick) => target && onPick(pick));
  const step = (by: number): number | undefined => ZOOMS[ZOOMS.indexOf(zoom) + by];

  let content = <Preview file={file} />;
  if (!data && !error) content = <Loading />;
  else if (pages.length > 0) content = <Pages file={file} pages={pages} marked={marked} zoom={zoom} />;
  else if (data?.invoice) content = <EInvoice invoice={data.invoice} marked={markedPart} />;
  return (
    <div className="document-view">
      <Group className="document-bar" gap={4} wrap="nowrap">
        <IconButton small label="Zoom out" disabled={!step(-1)} onClick={() => setZoom(step(-1) ?? zoom)}>
          <IconZoomOut />
        </IconButton>
        <span className="number">{100 * zoom}%</span>
        <IconButton small label="Zoom in" disabled={!step(1)} onClick={() => setZoom(step(1) ?? zoom)}>
          <IconZoomIn />
        </IconButton>
        <span className="grow clip dim">
          {target &&
            pages.length > 0 &&
            `Click a word to fill ${target}. Shift-click adds the words up to another.`}
        </span>
        {target && selected && (
          <Button
            variant="default"
            size="compact-xs"
            flex="none"
            onMouseDown={(event) => event.preventDefault()}
            onClick={() => onPick(selected)}
          >
            Use the selection
          </Button>
        )}
      </Group>
      {/* biome-ignore lint/a11y: a scrolling region takes focus, and what a click does here can be typed */}
      <section className="document" aria-label="Document" tabIndex={0} onClick={onClick}>
        <div className="papers" style={{ width: widthOf(pages[0], zoom), fontSize: `${zoom * 0.875}rem` }}>
          {content}
        </div>
      </section>
    </div>
  );
}
