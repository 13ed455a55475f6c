import { Group, Select, Stack, Text } from '@mantine/core';
import { IconCheck, IconX } from '@tabler/icons-react';
import { useQuery } from '@tanstack/react-query';
import { type ReactNode, useState } from 'react';
import type { File } from '../../../shared/contract/files.ts';
import { api } from '../api/client.ts';
import { useWorkspace } from '../api/workspace.ts';
import { choicesOf } from '../model/fields.ts';
import { useAutomations } from '../runs/queries.ts';
import { RunList } from '../runs/run-list.tsx';
import { words } from '../ui/format.ts';
import { Notice } from '../ui/notice.tsx';
import { Section } from '../ui/page.tsx';
import { Loaded } from '../ui/states.tsx';

function Explanation({ automation, file }: { automation: string; file: File }): ReactNode {
  const explanation = useQuery({
    queryKey: ['automations', 'explain', automation, file.id, file.version],
    queryFn: () => api.automations.explain({ params: { key: automation }, query: { file: file.id } }),
  });
  return (
    <Loaded query={explanation}>
      {({ matches, summary, event, run, reasons }) => (
        <>
          <Notice tone={matches ? (run || event ? 'good' : 'info') : 'warn'}>{summary}</Notice>
          {reasons.map(({ check, passed, detail }, index) => (
            <Group key={index} gap={6} wrap="nowrap" align="flex-start">
              {passed ? (
                <IconCheck color="var(--good)" role="img" aria-label="Passed" />
              ) : (
                <IconX color="var(--bad)" role="img" aria-label="Failed" />
              )}
              <Text>
                <b>{words(check)}.</b> {detail}
              </Text>
            </Group>
          ))}
        </>
      )}
    </Loaded>
  );
}

function WhyNot({ file }: { file: File }): ReactNode {
  const [automation, setAutomation] = useState<string | null>(null);
  const choices = choicesOf(useAutomations().data ?? []);
  return (
    <Section title="Why did this not run?">
      <Select
        aria-label="Automation"
        placeholder="Choose an automation"
        searchable
        data={choices}
        value={automation}
        onChange={setAutomation}
      />
      {automation && <Explanation automation={automation} file={file} />}
    </Section>
  );
}

export function FileRuns({ file }: { file: File }): ReactNode {
  return (
    <Stack p="md" gap="lg">
      <RunList file={file.id} />
      {useWorkspace().me.admin && <WhyNot file={file} />}
    </Stack>
  );
}
