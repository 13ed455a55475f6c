import {
  Autocomplete,
  Button,
  Checkbox,
  NumberInput,
  Stack,
  TagsInput,
  Text,
  TextInput,
} from '@mantine/core';
import { useMutation } from '@tanstack/react-query';
import type { ReactNode } from 'react';
import { api } from '../api/client.ts';
import { refresh, tell } from '../api/queries.ts';
import { useWorkspace } from '../api/workspace.ts';
import { showJob } from '../jobs/job-dialogs.tsx';
import { same } from '../model/fields.ts';
import { useSecrets } from '../runs/queries.ts';
import { DataTable } from '../ui/data-table.tsx';
import { FormDialog } from '../ui/dialog.tsx';
import { openDialog } from '../ui/dialogs.tsx';
import { formatInstant } from '../ui/format.ts';
import { DeleteButton, EditButton, requireUnlisted, useForm } from '../ui/forms.tsx';
import { Refusal } from '../ui/notice.tsx';
import { Page, Section } from '../ui/page.tsx';
import { Loaded } from '../ui/states.tsx';

function SettingsForm(): ReactNode {
  const { settings } = useWorkspace();
  const [body, change] = useForm(settings);
  const save = useMutation({
    async mutationFn() {
      change(await api.system.updateSettings({ body }));
      if (body.readAllText && !settings.readAllText)
        showJob('Read documents', await api.extraction.backfill({ body: {} }));
      await refresh('workspace');
      tell('The settings are saved.');
    },
  });
  return (
    <Stack
      component="form"
      className="card"
      onSubmit={(event) => {
        event.preventDefault();
        save.mutate();
      }}
    >
      <div className="columns halves">
        <Autocomplete
          label="Time zone"
          description="Says when a day begins, for filters and automations."
          required
          limit={50}
          data={Intl.supportedValuesOf('timeZone')}
          value={body.timeZone}
          onChange={(timeZone) => change({ timeZone })}
        />
        <TextInput
          label="Locale"
          description="How numbers and dates are written and read, such as en-GB or de-DE."
          required
          value={body.locale}
          onChange={({ target }) => change({ locale: target.value })}
        />
        <NumberInput
          label="Days in the trash"
          description="How long a deleted file can be restored."
          required
          min={0}
          allowDecimal={false}
          hideControls
          value={body.trashDays}
          onChange={(days) => change({ trashDays: Number(days) })}
        />
        <NumberInput
          label="Seconds to wait for a move"
          description="Until then, a delete by another tool may still be half of a move."
          required
          min={1}
          allowDecimal={false}
          hideControls
          value={body.moveGraceSeconds}
          onChange={(seconds) => change({ moveGraceSeconds: Number(seconds) })}
        />
        <TagsInput
          className="wide"
          label="Allowed hosts"
          description="Automations may call only these, such as api.example.com or *.example.com."
          value={body.allowedHosts}
          onChange={(allowedHosts) => change({ allowedHosts })}
        />
        <Checkbox
          className="wide"
          label="Read the text of every document"
          description="Search then finds words in all documents and scans. Turning this on also reads the files that are here already."
          checked={body.readAllText}
          onChange={({ target }) => change({ readAllText: target.checked })}
        />
      </div>
      <Refusal error={save.error} />
      <Button type="submit" w="fit-content" disabled={same(body, settings)} loading={save.isPending}>
        Save
      </Button>
    </Stack>
  );
}

function SecretDialog({ name }: { name?: string }): ReactNode {
  const [{ key, value }, change] = useForm({ key: name ?? '', value: '' });
  const save = async (): Promise<unknown> => {
    if (!name) await requireUnlisted(key, (query) => api.secrets.list({ query }));
    return api.secrets.put({ params: { key }, body: { value } });
  };
  return (
    <FormDialog
      title={name ? `Replace ${name}` : 'New secret'}
      action="Save"
      changes={['secrets']}
      onSubmit={save}
    >
      {!name && (
        <TextInput
          label="Key"
          required
          data-autofocus
          value={key}
          onChange={({ target }) => change({ key: target.value })}
        />
      )}
      <TextInput
        label="Value"
        type="password"
        autoComplete="off"
        required
        value={value}
        onChange={({ target }) => change({ value: target.value })}
      />
    </FormDialog>
  );
}

export default function SettingsScreen(): ReactNode {
  const newSecret = (
    <Button variant="default" onClick={() => openDialog(<SecretDialog />)}>
      New secret
    </Button>
  );
  return (
    <Page title="Settings">
      <SettingsForm />
      <Section
        title="Secrets"
        about="Automations can use them. Nobody can read them back."
        actions={newSecret}
      >
        <Loaded query={useSecrets()} empty={<Text c="dimmed">None yet.</Text>}>
          {(rows) => (
            <DataTable
              label="Secrets"
              rows={rows}
              columns={{ Key: ({ key }) => key, Changed: ({ updatedAt }) => formatInstant(updatedAt) }}
              actions={({ key }) => (
                <>
                  <EditButton name={key} dialog={<SecretDialog name={key} />} />
                  <DeleteButton
                    name={key}
                    changes={['secrets']}
                    onDelete={() => api.secrets.delete({ params: { key } })}
                  >
                    Automations that use it will fail.
                  </DeleteButton>
                </>
              )}
            />
          )}
        </Loaded>
      </Section>
    </Page>
  );
}
