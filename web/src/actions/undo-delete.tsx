import { Button, Group } from '@mantine/core';
import { notifications } from '@mantine/notifications';
import type { File } from '../../../shared/contract/files.ts';
import { api } from '../api/client.ts';
import { complain, refresh, tell } from '../api/queries.ts';
import { describe, finished } from './batch.tsx';

const OFFERED_MS = 15_000;

/** One that cannot come back does not hold up the others. */
async function undoDelete(files: File[]): Promise<void> {
  const errors: unknown[] = [];
  for (const { id } of files) {
    await api.trash
      .restore({ params: { id }, body: {} })
      .then(finished)
      .catch((error) => errors.push(error));
  }
  await refresh('files', 'trash', 'requests');
  if (errors.length > 0) complain(errors[0]);
  else tell(`Restored ${describe(files)}`);
}

export function tellDeleted(files: File[]): void {
  const id = `deleted ${Date.now()}`;
  const undo = (): void => {
    notifications.hide(id);
    void undoDelete(files);
  };
  const message = (
    <Group justify="space-between" wrap="nowrap" gap="xs">
      <span className="clip">Deleted {describe(files)}</span>
      <Button variant="default" size="compact-xs" flex="none" onClick={undo}>
        Undo
      </Button>
    </Group>
  );
  notifications.show({ id, message, role: 'status', autoClose: OFFERED_MS });
}
