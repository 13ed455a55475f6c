import { type MouseEvent, useState } from 'react';
import type { File } from '../../../shared/contract/files.ts';

export interface Pointed {
  file: File;
  left: number;
  top: number;
}

interface Pointing {
  at: Pointed | undefined;
  point(event: MouseEvent): void;
  clear(): void;
}

/** The file that a right-click is on, or for the keyboard's menu key, the active one. */
export function usePointed(files: File[] = []): Pointing {
  const [at, setAt] = useState<Pointed>();
  const point = (event: MouseEvent): void => {
    const target = event.target as HTMLElement;
    const active = document.getElementById(target.getAttribute('aria-activedescendant') ?? '');
    const holder = (event.button === 2 ? target : (active ?? target)).closest<HTMLElement>('[data-file]');
    const file = files.find(({ id }) => id === holder?.dataset.file);
    // A link keeps the browser's own menu.
    if (!holder || !file || target.closest('a')) return;
    event.preventDefault();
    const box = holder.getBoundingClientRect();
    const point = holder.contains(target)
      ? { left: event.clientX, top: event.clientY }
      : { left: box.left + 40, top: box.top + 28 };
    setAt({ file, ...point });
  };
  return { at, point, clear: () => setAt(undefined) };
}
