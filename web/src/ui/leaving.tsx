import { Text } from '@mantine/core';
import { lazy, useEffect } from 'react';
import { openDialog } from './dialogs.tsx';

const FormDialog = lazy(async () => ({ default: (await import('./dialog.tsx')).FormDialog }));

interface Guard {
  /** Whether going to this address would lose the changes. */
  losesAt(to: URL): boolean;
}

const guards = new Set<Guard>();

/** While `unsaved`, asks before the tab is closed and before a link or Back leads to where `losesAt` holds. */
export function useLeaveGuard(unsaved: boolean, losesAt: Guard['losesAt']): void {
  useEffect(() => {
    if (!unsaved) return;
    const guard = { losesAt };
    const warn = (event: Event): void => event.preventDefault();
    guards.add(guard);
    addEventListener('beforeunload', warn);
    return () => {
      guards.delete(guard);
      removeEventListener('beforeunload', warn);
    };
  }, [unsaved, losesAt]);
}

function wouldLose(to: string): boolean {
  return [...guards].some(({ losesAt }) => losesAt(new URL(to, location.href)));
}

export function confirmLeaving(to: string, go: () => void): void {
  if (!wouldLose(to)) {
    go();
    return;
  }
  openDialog(
    <FormDialog title="Discard your changes?" action="Discard and leave" danger onSubmit={go}>
      <Text>They have not been saved.</Text>
    </FormDialog>,
  );
}

function currentAddress(): string {
  return location.pathname + location.search;
}

/**
 * Back and Forward cannot be cancelled. So the address is put back before the router hears of the move,
 * and going back from there completes it.
 */
export function guardHistory(): void {
  let shown = currentAddress();
  let isConfirmed = false;
  // The router announces these two.
  for (const change of ['pushState', 'replaceState']) {
    addEventListener(change, () => {
      shown = currentAddress();
    });
  }
  addEventListener('popstate', (event) => {
    const to = currentAddress();
    if (isConfirmed || to === shown || !wouldLose(to)) {
      isConfirmed = false;
      shown = to;
      return;
    }
    event.stopImmediatePropagation();
    history.pushState(null, '', shown);
    confirmLeaving(to, () => {
      isConfirmed = true;
      history.back();
    });
  });
}
