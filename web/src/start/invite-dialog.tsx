import { Autocomplete, Button, Group, NativeSelect, Text, TextInput } from '@mantine/core';
import type { ReactNode } from 'react';
import type { AccessLevel } from '../../../shared/contract/access.ts';
import type { Invitation } from '../../../shared/contract/invitations.ts';
import { api, everyPage } from '../api/client.ts';
import { usePeople } from '../api/people.ts';
import type { Place } from '../api/workspace.ts';
import { FolderPicker } from '../browse/folder-picker.tsx';
import { CopyText } from '../ui/copy-text.tsx';
import { Dialog, FormDialog } from '../ui/dialog.tsx';
import { closeDialog, openDialog } from '../ui/dialogs.tsx';
import { keyFrom, uniqueKeyFrom } from '../ui/format.ts';
import { useForm } from '../ui/forms.tsx';

const ACCESS = [
  { value: 'write', label: 'Can read and write' },
  { value: 'read', label: 'Can read' },
  { value: 'admin', label: 'Can manage, and share with others' },
  { value: '', label: 'No folder of their own' },
];

const NEXT_STEPS: Record<Invitation['signIn'], string> = {
  mailed: 'They have been mailed a temporary password, and sign in here:',
  account: 'No mail was sent. They sign in with the account that they have, here:',
  link: 'Give them this link. It signs them in for 30 days, and is not shown again.',
};

function Invited({ email, invitation }: { email: string; invitation: Invitation }): ReactNode {
  return (
    <Dialog title={`${email} is invited`} size="lg">
      <Text>{NEXT_STEPS[invitation.signIn]}</Text>
      <CopyText text={invitation.url} />
      <Group justify="flex-end">
        <Button data-autofocus onClick={closeDialog}>
          Done
        </Button>
      </Group>
    </Dialog>
  );
}

/** The key of the group with this name, which is made if there is none. */
async function groupNamed(name: string): Promise<string> {
  const groups = await everyPage((query) => api.groups.list({ query }));
  const known = groups.find((group) => group.name.toLowerCase() === name.toLowerCase());
  if (known) return known.key;
  const isFree = keyFrom(name) && !groups.some(({ key }) => key === keyFrom(name));
  return (
    await api.groups.put({ params: { key: isFree ? keyFrom(name) : uniqueKeyFrom(name) }, body: { name } })
  ).key;
}

export function InviteDialog({ folder = { share: 'files', path: '' } }: { folder?: Place }): ReactNode {
  const groups = [...usePeople()].filter(([subject]) => subject.startsWith('group:')).map(([, name]) => name);
  const [form, change] = useForm({
    email: '',
    name: '',
    group: '',
    access: 'write' as AccessLevel | '',
    folder,
  });
  const invite = async (): Promise<void> => {
    const [email, name, group] = [form.email.trim(), form.name.trim(), form.group.trim()];
    const invitation = await api.invitations.create({
      body: {
        email,
        name: name || undefined,
        groups: group ? [await groupNamed(group)] : [],
        grants: form.access ? [{ ...form.folder, access: form.access }] : [],
      },
    });
    openDialog(<Invited email={email} invitation={invitation} />);
  };
  return (
    <FormDialog
      title="Invite someone"
      action="Invite"
      size="lg"
      stay
      changes={['people', 'grants', 'tokens']}
      onSubmit={invite}
    >
      <div className="columns">
        <TextInput
          label="Email"
          type="email"
          required
          data-autofocus
          value={form.email}
          onChange={({ target }) => change({ email: target.value })}
        />
        <TextInput label="Name" value={form.name} onChange={({ target }) => change({ name: target.value })} />
        <Autocomplete
          label="Group"
          placeholder="Choose one, or type a new name"
          data={[...new Set(groups)]}
          value={form.group}
          onChange={(group) => change({ group })}
        />
        <NativeSelect
          label="Access to a folder"
          data={ACCESS}
          value={form.access}
          onChange={({ target }) => change({ access: target.value as AccessLevel | '' })}
        />
      </div>
      {form.access && <FolderPicker value={form.folder} onChange={(next) => change({ folder: next })} />}
    </FormDialog>
  );
}
