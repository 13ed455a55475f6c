import { Text } from '@mantine/core';
import { lazy, useEffect } from 'react';
import { openDialog } from './dialogs.tsx';

const FormDialog = lazy(async () => ({ default: (await import('./dialog.tsx')).FormDialog }));

interface Guard {
  /** Whether going to this address would lose the changes. */
  losesAt(to: URL): boolean;
}

const guards = new Set<Guard>();

/** While `unsaved`, asks before the tab is closed and before a link leads to where `losesAt` holds. */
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

export function confirmLeaving(to: string, go: () => void): void {
  if (![...guards].some(({ losesAt }) => losesAt(new URL(to, location.href)))) {
    go();
    return;
  }
  openDialog(
    <FormDialog title="Discard your changes?" action="Discard and leave" danger onSubmit={go}>
      <Text>They have not been saved.</Text>
    </FormDialog>,
  );
}
