import { Anchor, Button, FileButton, SegmentedControl, Text } from '@mantine/core';
import { IconInbox } from '@tabler/icons-react';
import { type ReactNode, useState } from 'react';
import { Link } from 'wouter';
import type { FileRequest } from '../../../shared/contract/requests.ts';
import { finished } from '../actions/batch.tsx';
import { api } from '../api/client.ts';
import { useAction, usePages } from '../api/queries.ts';
import { useWorkspace } from '../api/workspace.ts';
import { addressOf } from '../browse/browse.ts';
import { extensionOf } from '../model/columns.ts';
import { DataTable } from '../ui/data-table.tsx';
import { formatInstant } from '../ui/format.ts';
import { DeleteButton } from '../ui/forms.tsx';
import { Status } from '../ui/notice.tsx';
import { Page } from '../ui/page.tsx';
import { Empty, Loaded, More } from '../ui/states.tsx';
import { startUploads } from '../uploads/queue.ts';
import { Person } from '../values/value-view.tsx';

/** Uploads under the name that is wanted. One without an extension takes the file's own. */
function deliver({ share, folder, name }: FileRequest, content: File): void {
  const extension = extensionOf(name) ? '' : extensionOf(content.name);
  startUploads({ share, path: folder }, [{ path: extension ? `${name}.${extension}` : name, content }]);
}

function Answer({ request }: { request: FileRequest }): ReactNode {
  const { type, file, destination } = request;
  const move = useAction(
    async () =>
      finished(await api.files.move({ params: { id: file ?? '' }, body: { path: destination ?? '' } })),
    'requests',
    'files',
  );
  if (type === 'move') {
    return (
      <Button size="compact-xs" loading={move.isPending} onClick={() => move.mutate()}>
        Move it
      </Button>
    );
  }
  return (
    <FileButton onChange={(content) => content && deliver(request, content)}>
      {(button) => (
        <Button {...button} size="compact-xs">
          Upload it
        </Button>
      )}
    </FileButton>
  );
}

function Wanted({
  request: { type, share, folder, path, destination, message },
}: {
  request: FileRequest;
}): ReactNode {
  return (
    <div className="wrap">
      {type === 'move' ? 'Move ' : 'Provide '}
      <Anchor component={Link} inherit fw={500} href={addressOf({ share, folder })}>
        {path}
      </Anchor>
      {destination && ` to ${destination}`}
      <Text c="dimmed">{message}</Text>
    </div>
  );
}

function Outcome({ request: { status, closedBy } }: { request: FileRequest }): ReactNode {
  return (
    <>
      <Status of={status} />{' '}
      <span className="dim">
        {closedBy?.automation && `by the automation ${closedBy.automation}`}
        {closedBy?.user && (
          <>
            by <Person subject={closedBy.user} />
          </>
        )}
      </span>
    </>
  );
}

const empty = (
  <Empty icon={<IconInbox />} title="Nothing is asked of you">
    When an automation needs a file from you, or wants one moved, it appears here.
  </Empty>
);

const URGENCY: FileRequest['status'][] = ['overdue', 'open', 'fulfilled', 'withdrawn'];

export default function RequestsScreen(): ReactNode {
  const { me } = useWorkspace();
  const [whose, setWhose] = useState('Mine');
  const requests = usePages(
    ['requests', whose],
    (page) => api.requests.list({ query: { assignee: whose === 'Mine' ? 'me' : undefined, ...page } }),
    () => 3000,
  );
  return (
    <Page
      title="My requests"
      actions={
        me.admin && (
          <SegmentedControl
            aria-label="Whose"
            data={['Mine', "Everyone's"]}
            value={whose}
            onChange={setWhose}
          />
        )
      }
    >
      <Loaded query={requests} empty={empty}>
        {(rows) => (
          <DataTable
            label="Requests"
            rows={rows.toSorted((one, other) => URGENCY.indexOf(one.status) - URGENCY.indexOf(other.status))}
            columns={{
              Request: (request) => <Wanted request={request} />,
              Status: (request) => <Outcome request={request} />,
              For: ({ assignee }) => <Person subject={assignee} />,
              Due: ({ deadline }) => deadline && formatInstant(deadline),
            }}
            actions={(request) =>
              (request.status === 'open' || request.status === 'overdue') && (
                <>
                  <Answer key={request.id} request={request} />
                  {me.admin && (
                    <DeleteButton
                      verb="Withdraw"
                      name="this request"
                      changes={['requests']}
                      onDelete={() => api.requests.withdraw({ params: { id: request.id } })}
                    >
                      {request.path} is no longer asked for.
                    </DeleteButton>
                  )}
                </>
              )
            }
          />
        )}
      </Loaded>
      <More query={requests} />
    </Page>
  );
}
