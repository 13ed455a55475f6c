import { Button, Checkbox, Group, MultiSelect, Text, TextInput } from '@mantine/core';
import type { UseQueryResult } from '@tanstack/react-query';
import { type ReactNode, useState } from 'react';
import type { User, Group as UserGroup } from '../../../shared/contract/access.ts';
import { api } from '../api/client.ts';
import { useList } from '../api/queries.ts';
import { choicesOf, including } from '../model/fields.ts';
import { InviteDialog } from '../start/invite-dialog.tsx';
import { DataTable } from '../ui/data-table.tsx';
import { FormDialog } from '../ui/dialog.tsx';
import { openDialog } from '../ui/dialogs.tsx';
import { DeleteButton, EditButton, NameAndKey, requireUnlisted, useForm } from '../ui/forms.tsx';
import { Tag } from '../ui/notice.tsx';
import { Page, Section } from '../ui/page.tsx';
import { Empty, Loaded } from '../ui/states.tsx';

const CHANGES = ['people', 'grants', 'tokens', 'workspace'];

function useGroups(): UseQueryResult<UserGroup[]> {
  return useList(['people', 'groups'], (query) => api.groups.list({ query }));
}

function UserDialog({ user }: { user?: User }): ReactNode {
  const groups = useGroups().data ?? [];
  const [form, change] = useForm<User>(user ?? { key: '', name: '', groups: [], admin: false });
  const save = async (): Promise<User> => {
    const { key, name, email, admin, disabled, formerGroups } = form;
    if (!user) await requireUnlisted(key, (query) => api.users.list({ query }));
    return api.users.put({
      params: { key },
      body: { name, email, groups: form.groups, admin, disabled, formerGroups },
    });
  };
  return (
    <FormDialog
      title={user ? `Edit ${user.name}` : 'New user'}
      action="Save"
      size="lg"
      changes={CHANGES}
      onSubmit={save}
    >
      <NameAndKey value={form} fixed={user !== undefined} onChange={change} />
      <TextInput
        label="Email"
        type="email"
        description="Whoever signs in with this verified address becomes this user."
        value={form.email ?? ''}
        onChange={({ target }) => change({ email: target.value || undefined })}
      />
      <MultiSelect
        label="Groups"
        searchable
        data={including(choicesOf(groups), form.groups)}
        value={form.groups}
        onChange={(keys) => change({ groups: keys })}
      />
      {user?.formerGroups && (
        <MultiSelect
          label="Deleted groups"
          description="What a field denies to these groups stays denied to this user, until you remove them here."
          data={user.formerGroups}
          value={form.formerGroups}
          onChange={(keys) => change({ formerGroups: keys })}
        />
      )}
      <Checkbox
        label="Admin: sees everything, and manages the schema, automations and people"
        checked={form.admin}
        onChange={({ target }) => change({ admin: target.checked })}
      />
      <Checkbox
        label="Disabled: cannot sign in, and their tokens do not work"
        checked={form.disabled ?? false}
        onChange={({ target }) => change({ disabled: target.checked })}
      />
    </FormDialog>
  );
}

function GroupDialog({ group }: { group?: UserGroup }): ReactNode {
  const [form, change] = useForm(group ?? { key: '', name: '' });
  const save = async (): Promise<UserGroup> => {
    if (!group) await requireUnlisted(form.key, (query) => api.groups.list({ query }));
    return api.groups.put({ params: { key: form.key }, body: { name: form.name } });
  };
  return (
    <FormDialog
      title={group ? `Edit ${group.name}` : 'New group'}
      action="Save"
      size="lg"
      changes={CHANGES}
      onSubmit={save}
    >
      <NameAndKey value={form} fixed={group !== undefined} onChange={change} />
    </FormDialog>
  );
}

export default function PeopleScreen(): ReactNode {
  const [text, setText] = useState('');
  const userList = useList(['people', 'users'], (query) => api.users.list({ query }));
  const groupList = useGroups();
  const [users, groups] = [userList.data ?? [], groupList.data ?? []];
  const matches = ({ name, key, email }: User): boolean =>
    `${name} ${key} ${email ?? ''}`.toLowerCase().includes(text.toLowerCase());
  const membersOf = ({ key }: UserGroup): string =>
    users
      .filter((user) => user.groups.includes(key))
      .map(({ name }) => name)
      .join(', ');
  const userActions = (
    <>
      <TextInput
        aria-label="Find a user"
        placeholder="Find a user"
        value={text}
        onChange={({ target }) => setText(target.value)}
      />
      <Button variant="default" onClick={() => openDialog(<UserDialog />)}>
        New user
      </Button>
      <Button onClick={() => openDialog(<InviteDialog />)}>Invite</Button>
    </>
  );
  const newGroup = (
    <Button variant="default" onClick={() => openDialog(<GroupDialog />)}>
      New group
    </Button>
  );
  return (
    <Page
      title="People"
      about="Users see nothing until a grant gives them, or one of their groups, a folder."
    >
      <Section title="Users" actions={userActions}>
        <Loaded
          query={{ ...userList, data: userList.data?.filter(matches) }}
          empty={<Empty title="No user matches" />}
        >
          {(rows) => (
            <DataTable
              label="Users"
              rows={rows}
              columns={{
                Name: ({ name }) => name,
                Key: ({ key }) => key,
                Email: ({ email }) => email,
                Groups: (user) => (
                  <Group gap={4}>
                    {user.disabled && <Tag tone="bad">Disabled</Tag>}
                    {user.admin && <Tag tone="info">Admin</Tag>}
                    {user.groups.map((key) => (
                      <Tag key={key}>{groups.find((group) => group.key === key)?.name ?? key}</Tag>
                    ))}
                  </Group>
                ),
              }}
              actions={(user) => (
                <>
                  <EditButton name={user.name} dialog={<UserDialog user={user} />} />
                  <DeleteButton
                    name={user.name}
                    changes={CHANGES}
                    onDelete={() => api.users.delete({ params: { key: user.key } })}
                  >
                    Their tokens, grants and permissions go too. What they wrote stays. They can sign in again
                    as a new user: to keep them out, disable them instead.
                  </DeleteButton>
                </>
              )}
            />
          )}
        </Loaded>
      </Section>
      <Section title="Groups" actions={newGroup}>
        <Loaded
          query={groupList}
          empty={
            <Text c="dimmed">None yet. A group takes grants and field permissions for all its members.</Text>
          }
        >
          {(rows) => (
            <DataTable
              label="Groups"
              rows={rows}
              columns={{ Name: ({ name }) => name, Key: ({ key }) => key, Members: membersOf }}
              actions={(group) => (
                <>
                  <EditButton name={group.name} dialog={<GroupDialog group={group} />} />
                  <DeleteButton
                    name={group.name}
                    changes={CHANGES}
                    onDelete={() => api.groups.delete({ params: { key: group.key } })}
                  >
                    Its grants and permissions go too. What is denied to it stays denied to its members. Its
                    members: {membersOf(group) || 'none'}.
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
