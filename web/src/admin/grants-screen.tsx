import { Button, NativeSelect } from '@mantine/core';
import { IconLock } from '@tabler/icons-react';
import type { ReactNode } from 'react';
import type { AccessLevel, Grant } from '../../../shared/contract/access.ts';
import { api } from '../api/client.ts';
import { useAction, useList } from '../api/queries.ts';
import type { Place } from '../api/workspace.ts';
import { FolderPicker } from '../browse/folder-picker.tsx';
import { useShares } from '../browse/queries.ts';
import { DataTable } from '../ui/data-table.tsx';
import { FormDialog } from '../ui/dialog.tsx';
import { openDialog } from '../ui/dialogs.tsx';
import { DeleteButton, SubjectSelect, useForm } from '../ui/forms.tsx';
import { Page } from '../ui/page.tsx';
import { Empty, Loaded } from '../ui/states.tsx';
import { Person } from '../values/value-view.tsx';

const CHANGES = ['grants', 'workspace', 'files'];

const LEVELS = [
  { value: 'read', label: 'Can read' },
  { value: 'write', label: 'Can write' },
  { value: 'admin', label: 'Can manage' },
];

function GrantDialog({ folder }: { folder: Place }): ReactNode {
  const [body, change] = useForm<Grant>({ ...folder, subject: '', access: 'read' });
  return (
    <FormDialog
      title="Give access"
      action="Give access"
      changes={CHANGES}
      onSubmit={() => api.grants.put({ body })}
    >
      <SubjectSelect label="Who" value={body.subject || null} onChange={(subject) => change({ subject })} />
      <NativeSelect
        label="Access"
        data={LEVELS}
        value={body.access}
        onChange={({ target }) => change({ access: target.value as AccessLevel })}
      />
      <FolderPicker value={body} onChange={change} />
    </FormDialog>
  );
}

const empty = (
  <Empty icon={<IconLock />} title="No grants yet">
    Only admins can see files until someone is given access.
  </Empty>
);

export default function GrantsScreen(): ReactNode {
  const grants = useList(['grants'], (query) => api.grants.list({ query }));
  const share = useShares().data?.[0]?.key ?? '';
  const change = useAction((body: Grant) => api.grants.put({ body }), ...CHANGES);
  const give = (
    <Button disabled={!share} onClick={() => openDialog(<GrantDialog folder={{ share, path: '' }} />)}>
      Give access
    </Button>
  );
  return (
    <Page title="Grants" about="A grant covers a folder and everything below it." actions={give}>
      <Loaded query={grants} empty={empty}>
        {(rows) => (
          <DataTable
            label="Grants"
            rows={rows}
            columns={{
              Folder: (grant) => `${grant.share}/${grant.path}`,
              Who: ({ subject }) => <Person subject={subject} />,
              Access: (grant) => (
                <NativeSelect
                  aria-label={`Access of ${grant.subject} to ${grant.share}/${grant.path}`}
                  w={130}
                  data={LEVELS}
                  value={grant.access}
                  onChange={({ target }) => change.mutate({ ...grant, access: target.value as AccessLevel })}
                />
              ),
            }}
            actions={(grant) => (
              <DeleteButton
                verb="Remove"
                name="this grant"
                changes={CHANGES}
                onDelete={() => api.grants.put({ body: { ...grant, access: null } })}
              >
                <Person subject={grant.subject} /> will lose this access to {grant.share}/{grant.path}.
              </DeleteButton>
            )}
          />
        )}
      </Loaded>
    </Page>
  );
}
