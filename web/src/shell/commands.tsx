import { useWindowEvent } from '@mantine/hooks';
import { lazy } from 'react';
import { openDialog } from '../ui/dialogs.tsx';

const Palette = lazy(() => import('./palette.tsx'));
const KeysDialog = lazy(() => import('./keys-dialog.tsx'));

export const COMMAND_KEY = /Mac|iPhone|iPad/.test(navigator.userAgent) ? '⌘' : 'Ctrl';

export function showKeys(): void {
  openDialog(<KeysDialog commandKey={COMMAND_KEY} />);
}

export function showPalette(): void {
  openDialog(<Palette onKeys={showKeys} />);
}

/** By the character and not by the key, since "?" lies elsewhere on each keyboard. */
export function useCommandKeys(): void {
  useWindowEvent('keydown', (event) => {
    // Another dialog may hold what somebody has typed, and would be replaced.
    if (event.defaultPrevented || document.querySelector('[aria-modal=true]')) return;
    const isTyping =
      event.target instanceof Element &&
      event.target.closest('input:not([type=checkbox], [type=radio]), textarea, select, [contenteditable]');
    if (event.key === 'k' && (event.ctrlKey || event.metaKey)) showPalette();
    else if (event.key === '?' && !isTyping) showKeys();
    else return;
    event.preventDefault();
  });
}
