import { Stack, Text } from '@mantine/core';
import type { ReactNode } from 'react';
import type { File } from '../../../shared/contract/files.ts';
import { api } from '../api/client.ts';
import { usePeople } from '../api/people.ts';
import { usePages } from '../api/queries.ts';
import { formatInstant, words } from '../ui/format.ts';
import { Empty, Loaded, More } from '../ui/states.tsx';
import { Changes } from '../values/changes.tsx';
import { authorOf } from './origin.tsx';

export function History({ file: { id, version } }: { file: File }): ReactNode {
  const people = usePeople();
  const history = usePages(['history', id, version], (query) => api.files.history({ params: { id }, query }));
  return (
    <Stack gap="sm" p="md">
      <Loaded query={history} empty={<Empty title="No history yet" />}>
        {(entries) =>
          entries.map((entry) => (
            <div key={entry.version} className="moment">
              <Text fw={600}>{words(entry.event.replace(/^\w+\./, ''))}</Text>
              <Text c="dimmed">
                {authorOf(people, entry.source, entry.by)} · {formatInstant(entry.at)}
              </Text>
              <Changes changes={entry.changes} />
            </div>
          ))
        }
      </Loaded>
      <More query={history} />
    </Stack>
  );
}
