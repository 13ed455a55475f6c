import { Stack, Text } from '@mantine/core';
import type { ReactNode } from 'react';
import type { DecisionRecord } from '../../../shared/contract/approvals.ts';
import type { File, HistoryEntry } from '../../../shared/contract/files.ts';
import { api } from '../api/client.ts';
import { usePeople } from '../api/people.ts';
import { usePages } from '../api/queries.ts';
import { formatInstant, formatSize, words } from '../ui/format.ts';
import { Empty, Loaded, More } from '../ui/states.tsx';
import { Changes } from '../values/changes.tsx';
import { authorOf } from './origin.tsx';

function titleOf({ event, decision }: HistoryEntry): string {
  if (decision) return decision.decision === 'approve' ? 'Approved' : 'Rejected';
  return words(event.replace(/^\w+\./, ''));
}

function DecidedOn({ comment, content }: DecisionRecord): ReactNode {
  return (
    <>
      {comment && <Text className="wrap as-typed">{comment}</Text>}
      <Text c="dimmed">
        On the content of {formatInstant(content.modifiedAt)} ({formatSize(content.size)})
      </Text>
    </>
  );
}

export function History({ file: { id, version } }: { file: File }): ReactNode {
  const people = usePeople();
  const history = usePages(['history', id, version], (query) => api.files.history({ params: { id }, query }));
  return (
    <Stack gap="sm" p="md">
      <Loaded query={history} empty={<Empty title="No history yet" />}>
        {(entries) =>
          entries.map((entry) => (
            <div key={entry.version} className="moment">
              <Text fw={600}>{titleOf(entry)}</Text>
              <Text c="dimmed">
                {authorOf(people, entry.source, entry.by)} · {formatInstant(entry.at)}
              </Text>
              <Changes changes={entry.changes} />
              {entry.decision && <DecidedOn {...entry.decision} />}
            </div>
          ))
        }
      </Loaded>
      <More query={history} />
    </Stack>
  );
}
