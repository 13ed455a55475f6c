import { type Range, useVirtualizer } from '@tanstack/react-virtual';
import { type RefObject, useCallback, useLayoutEffect } from 'react';

interface Rows {
  count: number;
  rowHeight: number;
  /** The room above the first row. */
  top: number;
  /** Rows beyond each edge, for the moment between a scroll and its drawing. */
  spare: number;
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

export function useRowWindow(scroller: RefObject<HTMLElement | null>, rows: Rows): RowWindow {
  const { count, rowHeight, top, spare } = rows;
  // The same number of rows wherever it is scrolled to, so that none has to be made or thrown away.
  const indexesAround = useCallback(
    (range: Range): number[] => {
      const length = Math.min(range.count, Math.ceil(innerHeight / rowHeight) + 2 * spare);
      const first = Math.max(0, Math.min(range.startIndex - spare, range.count - length));
      return Array.from({ length }, (_, at) => first + at);
    },
    [rowHeight, spare],
  );
  const virtualizer = useVirtualizer({
    count,
    getScrollElement: () => scroller.current,
    estimateSize: () => rowHeight,
    paddingStart: top,
    scrollPaddingStart: top,
    rangeExtractor: indexesAround,
  });
  // The virtualizer keeps the heights that it was first told.
  useLayoutEffect(() => virtualizer.measure(), [rowHeight]);
  const indexes = virtualizer.getVirtualIndexes();
  return {
    slots: indexes.toSorted((one, other) => (one % indexes.length) - (other % indexes.length)),
    height: virtualizer.getTotalSize(),
    scrollTo: virtualizer.scrollToIndex,
  };
}
