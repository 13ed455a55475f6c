import { Button, Group, Stack, TextInput } from '@mantine/core';
import { IconPencil, IconPlus, IconX } from '@tabler/icons-react';
import type { ReactNode } from 'react';
import type { File } from '../../../shared/contract/files.ts';
import { api } from '../api/client.ts';
import { useAction } from '../api/queries.ts';
import { showWritten } from '../browse/queries.ts';
import { attributeIn } from '../model/columns.ts';
import { FormDialog } from '../ui/dialog.tsx';
import { openDialog } from '../ui/dialogs.tsx';
import { useForm } from '../ui/forms.tsx';
import { IconButton } from '../ui/page.tsx';
import { FlagNotice } from './flags.tsx';

function AttributeDialog({ file, name }: { file: File; name?: string }): ReactNode {
  const [{ key, value }, change] = useForm({ key: name ?? '', value: (name && file.attributes[name]) ?? '' });
  const save = async (): Promise<void> =>
    showWritten(
      await api.files.updateAttributes({ params: { id: file.id }, body: { set: { [key]: value } } }),
    );
  return (
    <FormDialog title={name ? `Edit ${name}` : 'New attribute'} action="Save" onSubmit={save}>
      {!name && (
        <TextInput
          label="Name"
          required
          data-autofocus
          value={key}
          onChange={({ target }) => change({ key: target.value })}
        />
      )}
      <TextInput
        label="Value"
        required
        data-autofocus
        value={value}
        onChange={({ target }) => change({ value: target.value })}
      />
    </FormDialog>
  );
}

/** Free-form text that needs no schema. */
export function Attributes({ file, mayWrite }: { file: File; mayWrite: boolean }): ReactNode {
  const remove = useAction(async (key: string) =>
    showWritten(await api.files.updateAttributes({ params: { id: file.id }, body: { clear: [key] } })),
  );
  return (
    <Stack gap={4}>
      {Object.entries(file.attributes).map(([key, value]) => {
        const flag = file.flags.find(({ field = '' }) => attributeIn(field) === key);
        return (
          <div key={key}>
            <Group gap={4} wrap="nowrap">
              <span className="grow wrap">
                <span className="dim">{key}:</span> {value}
              </span>
              {mayWrite && (
                <>
                  <IconButton
                    small
                    label={`Edit ${key}`}
                    onClick={() => openDialog(<AttributeDialog file={file} name={key} />)}
                  >
                    <IconPencil />
                  </IconButton>
                  <IconButton small label={`Remove ${key}`} onClick={() => remove.mutate(key)}>
                    <IconX />
                  </IconButton>
                </>
              )}
            </Group>
            {flag && <FlagNotice flag={flag} />}
          </div>
        );
      })}
      {mayWrite && (
        <Button
          variant="subtle"
          size="compact-xs"
          w="fit-content"
          leftSection={<IconPlus />}
          onClick={() => openDialog(<AttributeDialog file={file} />)}
        >
          Add a free-form attribute
        </Button>
      )}
    </Stack>
  );
}
