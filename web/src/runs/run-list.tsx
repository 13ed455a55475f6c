import { Button, Group, Stack, Text } from '@mantine/core';
import { IconActivity } from '@tabler/icons-react';
import { useQuery } from '@tanstack/react-query';
import { type ReactNode, useState } from 'react';
import type { Run, RunQuery } from '../../../shared/contract/runs.ts';
import { api } from '../api/client.ts';
import { useAction, usePages } from '../api/queries.ts';
import { useWorkspace } from '../api/workspace.ts';
import { FileLink } from '../browse/file-link.tsx';
import { formatInstant, words } from '../ui/format.ts';
import { Status } from '../ui/notice.tsx';
import { Empty, Loaded, More } from '../ui/states.tsx';
import { Person } from '../values/value-view.tsx';
import { AwaitedApprovals } from './awaited-approvals.tsx';
import { useAutomations } from './queries.ts';
import { RunDetails } from './run-details.tsx';

function isBusy({ status }: Run): boolean {
  return status === 'queued' || status === 'running';
}

function RunActions({
  run: { id, status, file, event, user, causes, waitingUntil },
}: {
  run: Run;
}): ReactNode {
  const { me } = useWorkspace();
  const act = useAction((verb: 'retry' | 'cancel') => api.runs[verb]({ params: { id } }), 'runs');
  const button = (verb: 'retry' | 'cancel', label: string): ReactNode => (
    <Button variant="default" size="compact-xs" loading={act.isPending} onClick={() => act.mutate(verb)}>
      {label}
    </Button>
  );
  return (
    <Group gap="xs">
      <Text className="grow dim">
        {words(event)}
        {user && (
          <>
            {' '}
            by <Person subject={user} />
          </>
        )}
        {file && (
          <>
            {' '}
            · <FileLink id={file} />
          </>
        )}
        {causes.length > 0 && ` · after ${causes.map(({ automation }) => automation).join(', ')}`}
        {waitingUntil && ` · waits until ${formatInstant(waitingUntil)}`}
      </Text>
      {status === 'failed' && me.admin && button('retry', 'Retry')}
      {['queued', 'running', 'waiting'].includes(status) && button('cancel', 'Stop')}
    </Group>
  );
}

function RunItem({ run, isOpen: startsOpen = false }: { run: Run; isOpen?: boolean }): ReactNode {
  const [isOpen, setOpen] = useState(startsOpen);
  const name = useAutomations().data?.find(({ key }) => key === run.automation)?.name ?? run.automation;
  return (
    <details className="run" open={isOpen} onToggle={({ currentTarget }) => setOpen(currentTarget.open)}>
      <summary className="opens">
        <Status of={run.status} />
        <span className="grow clip">
          <b>{name}</b> <span className="dim">{run.path}</span>
        </span>
        <span className="dim">{formatInstant(run.createdAt)}</span>
      </summary>
      {isOpen && (
        <Stack gap="xs">
          <RunActions run={run} />
          {run.status === 'waiting' && run.waitingUntil === null && (
            <AwaitedApprovals file={run.file ?? undefined} run={run.id} />
          )}
          <RunDetails run={run} />
        </Stack>
      )}
    </details>
  );
}

/** Follows a run that was just started. */
export function LiveRun({ started, isOpen }: { started: Run; isOpen: boolean }): ReactNode {
  const { data } = useQuery({
    queryKey: ['runs', 'one', started.id],
    initialData: started,
    queryFn: () => api.runs.get({ params: { id: started.id } }),
    refetchInterval: ({ state }) => (state.data && isBusy(state.data) ? 1000 : false),
  });
  return <RunItem run={data} isOpen={isOpen} />;
}

export function RunList(narrowing: Pick<RunQuery, 'automation' | 'file' | 'status'>): ReactNode {
  const runs = usePages(
    ['runs', narrowing],
    (page) => api.runs.list({ query: { ...narrowing, ...page } }),
    (items) => (items.some(isBusy) ? 1000 : 3000),
  );
  return (
    <div>
      <Loaded
        query={runs}
        empty={
          <Empty icon={<IconActivity />} title="No runs">
            Each time an automation runs, its steps and its log appear here.
          </Empty>
        }
      >
        {(items) => (
          <Stack gap={6}>
            {items.map((run) => (
              <RunItem key={run.id} run={run} />
            ))}
          </Stack>
        )}
      </Loaded>
      <More query={runs} />
    </div>
  );
}
