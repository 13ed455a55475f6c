import type { ReactNode } from 'react';
import { Boundary } from './states.tsx';
import { createStore } from './store.ts';

const shown = createStore<{ dialog: ReactNode; opener: Element | null } | undefined>(undefined);

/** Shows a dialog, in place of the one that is open. */
export function openDialog(dialog: ReactNode): void {
  shown.set({ dialog, opener: shown.get()?.opener ?? document.activeElement });
}

export function closeDialog(): void {
  const opener = shown.get()?.opener;
  shown.set(undefined);
  if (!(opener instanceof HTMLElement)) return;
  setTimeout(() => {
    // On a busy machine, the user may have moved on already.
    if (document.activeElement === document.body) opener.focus();
  });
}

export function DialogHost(): ReactNode {
  const current = shown.useValue();
  return current && <Boundary fallback={null}>{current.dialog}</Boundary>;
}

export function isDialogOpen(): boolean {
  return shown.get() !== undefined;
}
