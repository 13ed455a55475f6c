import { type Range, useVirtualizer } from '@tanstack/react-virtual';
import type { RefObject } from 'react';
import { ROW_HEIGHT } from './row.tsx';

/** Rows beyond each edge, for the moment between a scroll and its drawing. */
const SPARE_ROWS = 6;

/** The same number of rows wherever the grid is scrolled to, so that none has to be made or thrown away. */
function indexesAround({ startIndex, count }: Range): number[] {
  const length = Math.min(count, Math.ceil(innerHeight / ROW_HEIGHT) + 2 * SPARE_ROWS);
  const first = Math.max(0, Math.min(startIndex - SPARE_ROWS, count - length));
  return Array.from({ length }, (_, at) => first + at);
}

interface RowWindow {
  /**
   * The index of the row that each element shows. A row that scrolls in takes over the element of the one
   * that scrolls out, because styling a new element costs far more than changing its text.
   */
  slots: number[];
  height: number;
  scrollTo(index: number): void;
}

export function useRowWindow(scroller: RefObject<HTMLElement | null>, count: number): RowWindow {
  const virtualizer = useVirtualizer({
    count,
    getScrollElement: () => scroller.current,
    estimateSize: () => ROW_HEIGHT,
    paddingStart: ROW_HEIGHT,
    scrollPaddingStart: ROW_HEIGHT,
    rangeExtractor: indexesAround,
  });
  const indexes = virtualizer.getVirtualIndexes();
  return {
    slots: indexes.toSorted((one, other) => (one % indexes.length) - (other % indexes.length)),
    height: virtualizer.getTotalSize(),
    scrollTo: virtualizer.scrollToIndex,
  };
}
