import { Button, Checkbox, Divider, Group, NativeSelect, Text, TextInput } from '@mantine/core';
import { type ReactNode, useState } from 'react';
import type { File } from '../../../shared/contract/files.ts';
import type { Sharing } from '../../../shared/contract/links.ts';
import { api } from '../api/client.ts';
import { tell, useAction, useList } from '../api/queries.ts';
import { CopyText } from '../ui/copy-text.tsx';
import { DataTable } from '../ui/data-table.tsx';
import { FormDialog } from '../ui/dialog.tsx';
import { formatInstant } from '../ui/format.ts';
import { SubjectSelect, useForm } from '../ui/forms.tsx';
import { inDays, LifetimeSelect } from '../ui/lifetime.tsx';
import { Section } from '../ui/page.tsx';
import { Loaded } from '../ui/states.tsx';
import { Person } from '../values/value-view.tsx';
import { describe, useBatch } from './batch.tsx';

const small = { variant: 'default', size: 'compact-xs' };

const ACCESS_WORDS = { read: 'Can read', write: 'Can write', admin: 'Can manage' };

/** Everyone who has access: by a grant on the file itself, which can be taken back here, or on a folder above. */
function SharedWith({ file: { id, path } }: { file: File }): ReactNode {
  const grants = useList(['grants', 'on', id], (query) => api.links.access({ params: { id }, query }));
  const takeBack = useAction(
    (subject: string) => api.links.share({ params: { id }, body: { subject, access: null } }),
    'grants',
  );
  return (
    <Loaded query={grants} empty={<Text c="dimmed">Only admins have access.</Text>}>
      {(rows) => (
        <DataTable
          label="Shared with"
          rows={rows}
          columns={{
            'Shared with': ({ subject }) => <Person subject={subject} />,
            Access: ({ access }) => ACCESS_WORDS[access],
            Through: (grant) => (grant.path === path ? 'Shared directly' : `${grant.share}/${grant.path}`),
          }}
          actions={({ subject, path: granted }) =>
            granted === path && (
              <Button {...small} onClick={() => takeBack.mutate(subject)}>
                Remove
              </Button>
            )
          }
        />
      )}
    </Loaded>
  );
}

function PublicLinks({ file: { id } }: { file: File }): ReactNode {
  const [{ days, password, page }, change] = useForm({ days: 7, password: '', page: true });
  const links = useList(['links', id], (query) => api.links.list({ params: { id }, query }));
  const create = useAction(
    () =>
      api.links.create({
        params: { id },
        body: { expiresAt: inDays(days) ?? '', password: password || undefined, page },
      }),
    'links',
  );
  const revoke = useAction((link: string) => api.links.revoke({ params: { id: link } }), 'links');
  return (
    <Section title="Public link" about="Anyone who has it can download, without signing in.">
      <Group gap="xs" align="flex-end">
        <LifetimeSelect choices={[1, 7, 30, 90]} days={days} onChange={(next) => change({ days: next })} />
        <TextInput
          className="grow"
          miw={140}
          label="Password, if any"
          autoComplete="off"
          value={password}
          onChange={({ target }) => change({ password: target.value })}
          onKeyDown={(event) => {
            if (event.key !== 'Enter') return;
            // The form around it would share the file with a person.
            event.preventDefault();
            if (!create.isPending) create.mutate();
          }}
        />
        <Button variant="default" loading={create.isPending} onClick={() => create.mutate()}>
          Create a link
        </Button>
      </Group>
      <Checkbox
        label="Open as a page with a preview, not as a download"
        checked={page}
        onChange={({ target }) => change({ page: target.checked })}
      />
      {create.data && create.data.id !== revoke.variables && (
        <>
          <CopyText text={create.data.url} />
          <Text c="dimmed">Copy it now. It is not shown again.</Text>
        </>
      )}
      <Loaded query={links} empty={null}>
        {(rows) => (
          <DataTable
            label="Public links"
            rows={rows}
            columns={{
              'Made by': ({ createdBy }) => createdBy && <Person subject={createdBy} />,
              Expires: ({ expiresAt }) => formatInstant(expiresAt),
              Password: ({ hasPassword }) => (hasPassword ? 'Yes' : 'No'),
            }}
            actions={(link) => (
              <Button {...small} onClick={() => revoke.mutate(link.id)}>
                Revoke
              </Button>
            )}
          />
        )}
      </Loaded>
    </Section>
  );
}

export function ShareDialog({ files }: { files: File[] }): ReactNode {
  const [subject, setSubject] = useState<string | null>(null);
  const [access, setAccess] = useState<Sharing['access']>('read');
  const batch = useBatch(files);
  const only = files.length === 1 ? files[0] : undefined;
  const submit = async (): Promise<void> => {
    await batch.run(({ id }) =>
      api.links.share({ params: { id }, body: { subject: subject ?? '', access } }).then(() => undefined),
    );
    tell(`Shared ${describe(files)}`);
  };
  return (
    <FormDialog
      title={`Share ${describe(files)}`}
      action="Share"
      size="lg"
      disabled={!subject}
      changes={['grants']}
      onSubmit={submit}
    >
      {only && <PublicLinks file={only} />}
      {only && <Divider />}
      <Section title="People and groups">
        {only && <SharedWith file={only} />}
        <div className="columns">
          <SubjectSelect label="With" value={subject} onChange={setSubject} />
          <NativeSelect
            label="Access"
            data={[
              { value: 'read', label: 'Can read' },
              { value: 'write', label: 'Can write' },
            ]}
            value={access ?? 'read'}
            onChange={({ target }) => setAccess(target.value as Sharing['access'])}
          />
        </div>
      </Section>
      {batch.progress}
    </FormDialog>
  );
}
