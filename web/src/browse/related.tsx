import { Group, Stack, Text } from '@mantine/core';
import { useQuery } from '@tanstack/react-query';
import type { ReactNode } from 'react';
import type { File } from '../../../shared/contract/files.ts';
import { api } from '../api/client.ts';
import { usePages } from '../api/queries.ts';
import { Section } from '../ui/page.tsx';
import { Loaded, More } from '../ui/states.tsx';
import { FileIcon, LinkTo } from './file-link.tsx';

export function FileList({ files }: { files: File[] }): ReactNode {
  return files.map((file) => (
    <Group key={file.id} gap={6} wrap="nowrap">
      <FileIcon file={file} />
      <span className="clip">
        <LinkTo file={file} />
      </span>
    </Group>
  ));
}

export function Related({ file: { id } }: { file: File }): ReactNode {
  const backlinks = usePages(['files', 'backlinks', id], (query) =>
    api.values.backlinks({ params: { id }, query }),
  );
  const similar = useQuery({
    queryKey: ['files', 'similar', id],
    queryFn: async () => (await api.search.similar({ params: { id }, query: { limit: 10 } })).items,
  });
  return (
    <Stack p="md" gap="lg">
      <Section title="What links here">
        <Loaded query={backlinks} empty={<Text c="dimmed">No file links to this one.</Text>}>
          {(files) => <FileList files={files} />}
        </Loaded>
        <More query={backlinks} />
      </Section>
      <Section title="Similar files">
        <Loaded query={similar} empty={<Text c="dimmed">No file has values in common with this one.</Text>}>
          {(files) => <FileList files={files} />}
        </Loaded>
      </Section>
    </Stack>
  );
}
