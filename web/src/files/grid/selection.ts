import { type KeyboardEvent, useRef, useState } from 'react';
import type { File } from '../../../../shared/contract/files.ts';
import type { Listing } from '../../browse/listing.ts';

export interface Chosen {
  files: File[];
  /** Every file of the listing is meant, also those that are not loaded. */
  isAll: boolean;
  has(file: File): boolean;
  /** With `range`, everything from the last one toggled up to this one. */
  toggle(index: number, range: boolean): void;
  chooseAll(): void;
  clear(): void;
}

const NONE: ReadonlySet<string> = new Set();

export function useChosen({ files = [], identity }: Listing): Chosen {
  const [state, setState] = useState<{ identity: string; ids: ReadonlySet<string> | 'all' }>();
  const anchor = useRef(0);
  const ids = state?.identity === identity ? state.ids : NONE;
  const has = ({ id }: File): boolean => ids === 'all' || ids.has(id);
  const chosen = ids === NONE ? [] : files.filter(has);
  return {
    files: chosen,
    isAll: ids === 'all',
    has,
    toggle(index, range) {
      const from = range ? anchor.current : index;
      const next = new Set(chosen.map(({ id }) => id));
      const isAdding = !next.has(files[index]?.id ?? '');
      for (const { id } of files.slice(Math.min(from, index), Math.max(from, index) + 1)) {
        if (isAdding) next.add(id);
        else next.delete(id);
      }
      anchor.current = index;
      setState({ identity, ids: next });
    },
    chooseAll: () => setState({ identity, ids: 'all' }),
    clear: () => setState(undefined),
  };
}

/** The keys that select, in the list and in the gallery. Returns whether it was one of them. */
export function selectByKey(event: KeyboardEvent, chosen: Chosen, active: number): boolean {
  if (event.key === ' ') chosen.toggle(active, event.shiftKey);
  else if (event.key === 'a' && (event.ctrlKey || event.metaKey)) chosen.chooseAll();
  else if (event.key === 'Escape' && chosen.files.length > 0) chosen.clear();
  else return false;
  return true;
}
