import { Button, Group, Text } from '@mantine/core';
import { IconCircleCheck } from '@tabler/icons-react';
import { useQuery } from '@tanstack/react-query';
import type { ReactNode } from 'react';
import { api } from '../api/client.ts';
import { tell, useAction } from '../api/queries.ts';
import { showJob } from '../jobs/job-dialogs.tsx';
import { DataTable } from '../ui/data-table.tsx';
import { count, formatNumber, words } from '../ui/format.ts';
import { Notice } from '../ui/notice.tsx';
import { Page, Section } from '../ui/page.tsx';
import { Empty, Loaded } from '../ui/states.tsx';

const EVERY_MS = 5000;

const empty = (
  <Empty icon={<IconCircleCheck />} title="No dead letters">
    Work that fails again and again waits here until you try it once more.
  </Empty>
);

export default function HealthScreen(): ReactNode {
  const status = useQuery({
    queryKey: ['health', 'status'],
    queryFn: () => api.system.status(),
    refetchInterval: EVERY_MS,
  });
  const deadLetters = useQuery({
    queryKey: ['health', 'dead letters'],
    queryFn: async () => (await api.system.deadLetters()).items.filter((item) => item.count > 0),
    refetchInterval: EVERY_MS,
  });
  const redrive = useAction(async (source: string) => {
    const { redriven } = await api.system.redrive({ body: { source } });
    tell(`${count(redriven, 'message')} will be tried again.`);
  }, 'health');
  const rebuild = useAction(async () => showJob('Rebuild search', await api.search.rebuild()));
  return (
    <Page
      title="Health"
      about={
        status.data && `Background work that is waiting or under way: ${formatNumber(status.data.pending)}.`
      }
    >
      <Section title="Dead letters">
        <Loaded query={deadLetters} empty={empty}>
          {(rows) => (
            <DataTable
              label="Dead letters"
              rows={rows}
              columns={{ Source: ({ source }) => words(source), Messages: (row) => formatNumber(row.count) }}
              actions={({ source }) => (
                <Button
                  size="compact-xs"
                  loading={redrive.isPending && redrive.variables === source}
                  onClick={() => redrive.mutate(source)}
                >
                  Redrive
                </Button>
              )}
            />
          )}
        </Loaded>
      </Section>
      <Section title="Search">
        {status.data?.warnings?.map(({ code, detail }) => (
          <Notice key={code} tone="warn">
            {detail}
          </Notice>
        ))}
        <Group justify="space-between">
          <Text c="dimmed">
            Search is a copy of the files' records, and can be built anew while it is in use.
          </Text>
          <Button variant="default" loading={rebuild.isPending} onClick={() => rebuild.mutate()}>
            Rebuild search
          </Button>
        </Group>
      </Section>
    </Page>
  );
}
