import { Button, Checkbox, Select, TextInput } from '@mantine/core';
import { IconKey } from '@tabler/icons-react';
import type { ReactNode } from 'react';
import { api } from '../api/client.ts';
import { usePeople } from '../api/people.ts';
import { useList } from '../api/queries.ts';
import { useWorkspace } from '../api/workspace.ts';
import { CopyText } from '../ui/copy-text.tsx';
import { DataTable } from '../ui/data-table.tsx';
import { Dialog, FormDialog } from '../ui/dialog.tsx';
import { openDialog } from '../ui/dialogs.tsx';
import { formatInstant } from '../ui/format.ts';
import { DeleteButton, useForm } from '../ui/forms.tsx';
import { inDays, LifetimeSelect } from '../ui/lifetime.tsx';
import { Notice } from '../ui/notice.tsx';
import { Page } from '../ui/page.tsx';
import { Empty, Loaded } from '../ui/states.tsx';
import { Person } from '../values/value-view.tsx';

function TokenDialog(): ReactNode {
  const { me } = useWorkspace();
  const [{ name, user, days, readOnly }, change] = useForm({
    name: '',
    user: me.key,
    days: 90,
    readOnly: false,
  });
  const users = [...usePeople()]
    .filter(([subject]) => subject.startsWith('user:'))
    .map(([subject, label]) => ({ value: subject.slice('user:'.length), label }));
  const create = async (): Promise<void> => {
    const { token } = await api.tokens.create({ body: { name, user, expiresAt: inDays(days), readOnly } });
    openDialog(
      <Dialog title="Your new token" size="lg">
        <Notice tone="warn">Copy it now. It is not shown again.</Notice>
        <CopyText text={token} />
      </Dialog>,
    );
  };
  return (
    <FormDialog title="New token" action="Create" stay changes={['tokens']} onSubmit={create}>
      <TextInput
        label="What it is for"
        required
        data-autofocus
        value={name}
        onChange={({ target }) => change({ name: target.value })}
      />
      {me.admin && (
        <Select
          label="Acts as"
          searchable
          data={users}
          value={user}
          onChange={(key) => change({ user: key ?? user })}
        />
      )}
      <LifetimeSelect choices={[7, 30, 90, 365, 0]} days={days} onChange={(next) => change({ days: next })} />
      <Checkbox
        label="Read-only: it can search and download, and changes nothing"
        checked={readOnly}
        onChange={({ target }) => change({ readOnly: target.checked })}
      />
    </FormDialog>
  );
}

export default function TokensScreen(): ReactNode {
  const tokens = useList(['tokens'], (query) => api.tokens.list({ query }));
  return (
    <Page
      title="Tokens"
      about="A token lets a script or the command line act as its user."
      actions={<Button onClick={() => openDialog(<TokenDialog />)}>New token</Button>}
    >
      <Loaded query={tokens} empty={<Empty icon={<IconKey />} title="No tokens yet" />}>
        {(rows) => (
          <DataTable
            label="Tokens"
            rows={rows}
            columns={{
              Name: ({ name }) => name,
              User: ({ user }) => <Person subject={user} />,
              May: ({ readOnly }) => (readOnly ? 'Only read' : 'Read and change'),
              Created: ({ createdAt }) => formatInstant(createdAt),
              Expires: ({ expiresAt }) => (expiresAt ? formatInstant(expiresAt) : 'Never'),
            }}
            actions={({ id, name }) => (
              <DeleteButton
                verb="Revoke"
                name={name}
                changes={['tokens']}
                onDelete={() => api.tokens.revoke({ params: { id } })}
              >
                Whatever uses this token stops working.
              </DeleteButton>
            )}
          />
        )}
      </Loaded>
    </Page>
  );
}
