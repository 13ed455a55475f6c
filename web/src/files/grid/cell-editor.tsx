import { Button, Group, Loader, Popover, Stack } from '@mantine/core';
import { useWindowEvent } from '@mantine/hooks';
import { useMutation } from '@tanstack/react-query';
import { type ReactNode, useState } from 'react';
import type { FieldDefinition } from '../../../../shared/contract/fields.ts';
import type { File } from '../../../../shared/contract/files.ts';
import { useFileSchema } from '../../browse/queries.ts';
import { Conflict } from '../../panel/conflict.tsx';
import { type Edit, isChanged, isInConflict, saveEdits } from '../../panel/edits.ts';
import { type Slot, slotFor } from '../../panel/slots.ts';
import { Notice, Refusal } from '../../ui/notice.tsx';
import { ValueEditor } from '../../values/editors/value-editor.tsx';

interface CellEditorProps {
  file: File;
  field: FieldDefinition;
  /** The cell's box in the grid. */
  place: { top: number; left: number; width: number };
  onClose(): void;
}

/** Choosing is the whole edit, so it needs no further key. */
function savesAtOnce({ type, multiple }: FieldDefinition): boolean {
  return !multiple && ['select', 'delegate', 'boolean', 'file'].includes(type);
}

function Form({
  file,
  slot: { field, mode },
  onClose,
}: {
  file: File;
  slot: Slot;
  onClose(): void;
}): ReactNode {
  const stored = file.fields[field.key];
  const appends = mode === 'append';
  const [edit, setEdit] = useState<Edit>({ base: stored, value: appends ? undefined : stored, appends });
  const save = useMutation({
    mutationFn: async (next: Edit) => isChanged(next) && (await saveEdits(file, { [field.key]: next })),
    onSuccess: onClose,
  });
  const change = (value: unknown): void => {
    setEdit({ ...edit, value });
    if (savesAtOnce(field)) save.mutate({ ...edit, value });
  };
  // A click elsewhere ends an edit that has changed nothing. Lists and pickers open outside the root.
  useWindowEvent('pointerdown', ({ target }) => {
    if (!isChanged(edit) && target instanceof Element && target.closest('#root')) onClose();
  });
  const conflicts = !save.isPending && !save.isSuccess && isInConflict(file, field.key, edit);
  return (
    <Stack
      component="form"
      gap={6}
      onSubmit={(event) => {
        event.preventDefault();
        save.mutate(edit);
      }}
    >
      {appends && <Notice>You can add entries here, and not change those that are there.</Notice>}
      <ValueEditor
        field={field}
        label={field.name}
        autoFocus
        value={edit.value}
        invalid={save.isError}
        onChange={change}
      />
      {conflicts ? (
        <Conflict
          file={file}
          field={field}
          onKeepMine={() => save.mutate({ ...edit, base: stored })}
          onTakeTheirs={onClose}
        />
      ) : (
        <Refusal error={save.error} />
      )}
      {!savesAtOnce(field) && (
        <Group gap={4} justify="flex-end">
          <Button variant="default" size="compact-xs" onClick={onClose}>
            Cancel
          </Button>
          <Button type="submit" size="compact-xs" loading={save.isPending}>
            Save
          </Button>
        </Group>
      )}
    </Stack>
  );
}

export default function CellEditor({ file, field, place, onClose }: CellEditorProps): ReactNode {
  const { data: schema, error } = useFileSchema(file.id);
  const slot = schema && slotFor(file, field, schema);
  const content = (): ReactNode => {
    if (!slot) return error ? <Refusal error={error} /> : <Loader size="xs" />;
    if (slot.mode === 'set' || slot.mode === 'append')
      return <Form file={file} slot={slot} onClose={onClose} />;
    return (
      <Stack gap={6}>
        <Notice>
          {slot.mode === 'read'
            ? 'You cannot change this value.'
            : 'No category gives this field to this file.'}
        </Notice>
        <Button variant="default" size="compact-xs" autoFocus onClick={onClose}>
          Close
        </Button>
      </Stack>
    );
  };
  return (
    <Popover
      opened
      position="bottom-start"
      offset={{ mainAxis: -5, crossAxis: -6 }}
      width={Math.max(place.width, field.type === 'record' ? 380 : 260)}
      withRoles={false}
      closeOnClickOutside={false}
      transitionProps={{ duration: 0 }}
      onDismiss={onClose}
    >
      <Popover.Target>
        <div style={{ position: 'absolute', ...place }} />
      </Popover.Target>
      <Popover.Dropdown
        role="dialog"
        aria-label={`Edit ${field.name} of ${file.name}`}
        p={6}
        mah="70vh"
        style={{ overflowY: 'auto' }}
        onClick={(event) => event.stopPropagation()}
      >
        {content()}
      </Popover.Dropdown>
    </Popover>
  );
}
