import { type MouseEvent, useEffect, useRef, useState } from 'react';
import type { DocumentPage } from '../../../shared/contract/review.ts';
import type { Pick } from './picking.ts';

/** A word by its page's number and its index there. */
type Address = [page: number, index: number];

function addressOf(node: Node | null | undefined): Address | undefined {
  const element = node instanceof Element ? node : node?.parentElement;
  const [page, index] =
    element?.closest<HTMLElement>('[data-word]')?.dataset.word?.split(' ').map(Number) ?? [];
  return page === undefined || index === undefined ? undefined : [page, index];
}

function between(
  pages: DocumentPage[],
  from: Address | undefined,
  to: Address | undefined,
): Pick | undefined {
  const page = pages.find(({ number }) => number === to?.[0]);
  if (!page || !to) return undefined;
  const start = from?.[0] === to[0] ? from[1] : to[1];
  const [first, ...others] = page.lines.flat().slice(Math.min(start, to[1]), Math.max(start, to[1]) + 1);
  return first && { page, words: [first, ...others] };
}

/** A click picks a word, and with Shift all the words since the last one. Dragging selects text, as anywhere. */
export function usePointing(
  pages: DocumentPage[],
  onPick: (pick: Pick) => void,
): { selected: Pick | undefined; onClick(event: MouseEvent): void } {
  const last = useRef<Address>(undefined);
  const [selected, setSelected] = useState<Pick>();
  useEffect(() => {
    const read = (): void => {
      const selection = getSelection();
      const isRange = selection !== null && !selection.isCollapsed;
      setSelected(
        isRange ? between(pages, addressOf(selection.anchorNode), addressOf(selection.focusNode)) : undefined,
      );
    };
    document.addEventListener('selectionchange', read);
    return () => document.removeEventListener('selectionchange', read);
  }, [pages]);

  const onClick = ({ target, shiftKey }: MouseEvent): void => {
    const address = addressOf(target as Node);
    if (shiftKey) getSelection()?.removeAllRanges();
    if (!address || getSelection()?.toString()) return;
    const pick = between(pages, shiftKey ? last.current : address, address);
    if (!shiftKey) last.current = address;
    if (pick) onPick(pick);
  };
  return { selected, onClick };
}
