import { Button, Group, Modal, Stack } from '@mantine/core';
import { useMutation } from '@tanstack/react-query';
import type { ReactNode } from 'react';
import { refresh } from '../api/queries.ts';
import { closeDialog } from './dialogs.tsx';
import { Refusal } from './notice.tsx';

interface DialogProps {
  title: string;
  size?: 'md' | 'lg' | 'xl';
  children?: ReactNode;
}

export function Dialog({ title, size, children }: DialogProps): ReactNode {
  return (
    <Modal opened title={title} size={size} closeOnClickOutside={false} onClose={closeDialog}>
      <Stack gap="sm">{children}</Stack>
    </Modal>
  );
}

interface FormDialogProps extends DialogProps {
  /** The label of the button that submits. */
  action: string;
  danger?: boolean;
  disabled?: boolean;
  /** The topics to load again afterwards. */
  changes?: string[];
  /** The dialog stays when the work is done: `onSubmit` shows what comes next. */
  stay?: boolean;
  onSubmit(): unknown;
}

/** A form in a dialog. A refusal is shown inside it, and what was typed stays. */
export function FormDialog(props: FormDialogProps): ReactNode {
  const { action, danger, disabled, changes = [], stay, onSubmit, children, ...dialog } = props;
  const submit = useMutation({
    mutationFn: async () => onSubmit(),
    onSettled: () => void refresh(...changes),
  });
  return (
    <Dialog {...dialog}>
      <Stack
        component="form"
        gap="sm"
        onSubmit={(event) => {
          event.preventDefault();
          // Given here, it is not called once this dialog is gone, so it cannot close a later one.
          submit.mutate(undefined, { onSuccess: () => stay || closeDialog() });
        }}
      >
        {children}
        <Refusal error={submit.error} />
        <Group justify="flex-end" gap="xs" mt="xs">
          <Button variant="default" onClick={closeDialog}>
            Cancel
          </Button>
          <Button
            type="submit"
            color={danger ? 'red' : undefined}
            disabled={disabled}
            loading={submit.isPending}
          >
            {action}
          </Button>
        </Group>
      </Stack>
    </Dialog>
  );
}
