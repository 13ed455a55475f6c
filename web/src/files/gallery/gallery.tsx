// biome-ignore-all lint/a11y/useSemanticElements: a virtualized grid cannot be laid out as a table
// biome-ignore-all lint/a11y/useFocusableInteractive: the gallery holds the focus, and names its active tile
import './gallery.css';
import { type KeyboardEvent, type MouseEvent, type ReactNode, useEffect, useRef, useState } from 'react';
import type { FieldDefinition } from '../../../../shared/contract/fields.ts';
import type { File } from '../../../../shared/contract/files.ts';
import type { Listing } from '../../browse/listing.ts';
import { type Chosen, selectByKey } from '../grid/selection.ts';
import { useRowWindow } from '../row-window.ts';
import { useWidth } from '../use-width.ts';
import { Tile, tileId } from './tile.tsx';

/** In pixels, as the style sheet has them. */
const [EDGE, TILE_PADDING, NAME_HEIGHT, VALUE_HEIGHT] = [8, 5, 24, 20];

/** Beyond this many pixels of the screen, a small thumbnail looks soft. */
const SMALL_UP_TO = 480;
const LOAD_AHEAD = 40;

interface GalleryProps {
  listing: Listing;
  chosen: Chosen;
  fields: FieldDefinition[];
  /** The width that a tile should have, roughly. */
  tileSize: number;
  /** The id of the file that the panel or the lightbox shows. */
  shown: string | undefined;
  onOpen(file: File): void;
}

export function Gallery({ listing, chosen, fields, tileSize, shown, onOpen }: GalleryProps): ReactNode {
  const { files = [], total, loadMore } = listing;
  const scroller = useRef<HTMLDivElement>(null);
  const [active, setActive] = useState(0);
  const room = (useWidth(scroller) || innerWidth) - 2 * EDGE;
  const across = Math.max(1, Math.round(room / tileSize));
  const faceWidth = room / across - 2 * TILE_PADDING;
  const rowHeight =
    Math.round(0.75 * faceWidth) + NAME_HEIGHT + VALUE_HEIGHT * fields.length + 2 * TILE_PADDING;
  const rows = useRowWindow(scroller, { count: Math.ceil(total / across), rowHeight, top: EDGE, spare: 1 });

  const shownAt = shown === undefined ? -1 : files.findIndex(({ id }) => id === shown);
  const needsMore = Math.max(shownAt, (Math.max(0, ...rows.slots) + 1) * across) + LOAD_AHEAD > files.length;
  useEffect(() => {
    if (needsMore) loadMore();
  });

  const goTo = (index: number): void => {
    setActive(index);
    rows.scrollTo(Math.floor(index / across));
  };
  useEffect(() => {
    if (shownAt >= 0) goTo(shownAt);
  }, [shownAt, across]);

  const click = (event: MouseEvent): void => {
    const target = event.target as HTMLElement;
    const index = Number(target.closest<HTMLElement>('[data-index]')?.dataset.index);
    const file = files[index];
    if (!file || target.closest('a')) return;
    scroller.current?.focus({ preventScroll: true });
    setActive(index);
    const selects = target.matches('input') || event.shiftKey || event.ctrlKey || event.metaKey;
    if (selects) chosen.toggle(index, event.shiftKey);
    else onOpen(file);
  };

  const press = (event: KeyboardEvent): void => {
    if (event.target !== event.currentTarget) return;
    const page = across * Math.max(1, Math.floor(event.currentTarget.clientHeight / rowHeight));
    const moves = { ArrowLeft: -1, ArrowRight: 1, ArrowUp: -across, ArrowDown: across };
    const step = { ...moves, PageUp: -page, PageDown: page, Home: -total, End: total }[event.key];
    const file = files[active];
    if (step !== undefined) goTo(Math.max(0, Math.min(total - 1, active + step)));
    else if (event.key === 'Enter' && file) onOpen(file);
    else if (!selectByKey(event, chosen, active)) return;
    event.preventDefault();
  };

  const tileAt = (index: number): ReactNode => {
    const file = files[index];
    return (
      <Tile
        key={index % across}
        index={index}
        file={file}
        fields={fields}
        size={faceWidth * devicePixelRatio > SMALL_UP_TO ? 'large' : 'small'}
        isChosen={file !== undefined && chosen.has(file)}
        isOpen={index === shownAt}
        isActive={index === active}
      />
    );
  };

  return (
    <div
      ref={scroller}
      role="grid"
      className="gallery"
      tabIndex={0}
      aria-label="Gallery"
      aria-multiselectable
      aria-rowcount={Math.ceil(total / across)}
      aria-activedescendant={rows.slots.includes(Math.floor(active / across)) ? tileId(active) : undefined}
      data-choosing={chosen.files.length > 0 || undefined}
      onClick={click}
      onKeyDown={press}
    >
      <div role="rowgroup" style={{ height: rows.height + EDGE }}>
        {rows.slots.map((row, slot) => (
          <div
            key={slot}
            role="row"
            aria-rowindex={row + 1}
            style={{
              top: EDGE + row * rowHeight,
              height: rowHeight,
              gridTemplateColumns: `repeat(${across}, 1fr)`,
            }}
          >
            {Array.from({ length: Math.min(across, total - row * across) }, (_, at) =>
              tileAt(row * across + at),
            )}
          </div>
        ))}
      </div>
    </div>
  );
}
