import { Button, Checkbox, TagsInput, TextInput } from '@mantine/core';
import { IconMail } from '@tabler/icons-react';
import type { ReactNode } from 'react';
import type { Inbox } from '../../../shared/contract/inbox.ts';
import { api } from '../api/client.ts';
import { useList, usePages } from '../api/queries.ts';
import { FolderPicker } from '../browse/folder-picker.tsx';
import { useShares } from '../browse/queries.ts';
import { DataTable } from '../ui/data-table.tsx';
import { Dialog, FormDialog } from '../ui/dialog.tsx';
import { openDialog } from '../ui/dialogs.tsx';
import { formatInstant, uniqueKeyFrom, words } from '../ui/format.ts';
import { DeleteButton, EditButton, useForm } from '../ui/forms.tsx';
import { Tag } from '../ui/notice.tsx';
import { Page } from '../ui/page.tsx';
import { Empty, Loaded, More } from '../ui/states.tsx';

function InboxDialog({ inbox }: { inbox: Inbox }): ReactNode {
  const [form, change] = useForm(inbox);
  const save = (): Promise<Inbox> => {
    const key = inbox.key || uniqueKeyFrom(form.address);
    return api.inbox.put({ params: { key }, body: { ...form, key } });
  };
  return (
    <FormDialog
      title={inbox.key ? `Edit ${inbox.address}` : 'New inbox'}
      action="Save"
      changes={['inboxes']}
      onSubmit={save}
    >
      <TextInput
        label="Address"
        type="email"
        required
        data-autofocus
        value={form.address}
        onChange={({ target }) => change({ address: target.value })}
      />
      <FolderPicker value={form} onChange={change} />
      <TagsInput
        label="Allowed senders"
        description="Addresses, or @example.com for a domain. With none, anyone may send."
        value={form.allowedSenders ?? []}
        onChange={(senders) => change({ allowedSenders: senders.length > 0 ? senders : undefined })}
      />
      <Checkbox
        label="Also store images that are part of the text"
        checked={form.inlineImages ?? false}
        onChange={({ target }) => change({ inlineImages: target.checked })}
      />
    </FormDialog>
  );
}

function Messages({ inbox: { key, address } }: { inbox: Inbox }): ReactNode {
  const messages = usePages(['inboxes', key], (query) => api.inbox.listMessages({ params: { key }, query }));
  return (
    <Dialog title={`Mail to ${address}`} size="xl">
      <Loaded query={messages} empty={<Empty title="No mail in the last 30 days" />}>
        {(rows) => (
          <DataTable
            label="Messages"
            rows={rows}
            columns={{
              Received: ({ receivedAt }) => formatInstant(receivedAt),
              From: ({ from }) => from,
              Subject: ({ subject }) => subject,
              Stored: ({ reason, attachments }) =>
                reason ? (
                  <Tag tone="bad">{words(reason)}</Tag>
                ) : (
                  attachments.map(({ name }) => name).join(', ')
                ),
            }}
          />
        )}
      </Loaded>
      <More query={messages} />
    </Dialog>
  );
}

const empty = (
  <Empty icon={<IconMail />} title="No inboxes yet">
    Give a folder an address, and the attachments of mail to it become files.
  </Empty>
);

export default function InboxesScreen(): ReactNode {
  const inboxes = useList(['inboxes'], (query) => api.inbox.list({ query }));
  const blank = { key: '', address: '', share: useShares().data?.[0]?.key ?? '', path: '' };
  return (
    <Page
      title="Inboxes"
      about="An inbox stores the attachments of its mail in a folder."
      actions={
        <Button disabled={!blank.share} onClick={() => openDialog(<InboxDialog inbox={blank} />)}>
          New inbox
        </Button>
      }
    >
      <Loaded query={inboxes} empty={empty}>
        {(rows) => (
          <DataTable
            label="Inboxes"
            rows={rows}
            columns={{
              Address: ({ address }) => address,
              Folder: ({ share, path }) => `${share}/${path}`,
              Senders: ({ allowedSenders }) => allowedSenders?.join(', ') ?? 'Anyone',
            }}
            actions={(inbox) => (
              <>
                <Button
                  variant="default"
                  size="compact-xs"
                  onClick={() => openDialog(<Messages inbox={inbox} />)}
                >
                  Messages
                </Button>
                <EditButton name={inbox.address} dialog={<InboxDialog inbox={inbox} />} />
                <DeleteButton
                  name={inbox.address}
                  changes={['inboxes']}
                  onDelete={() => api.inbox.delete({ params: { key: inbox.key } })}
                >
                  Its files stay.
                </DeleteButton>
              </>
            )}
          />
        )}
      </Loaded>
    </Page>
  );
}
