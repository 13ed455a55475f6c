import { Button, Group, Text } from '@mantine/core';
import { useMutation } from '@tanstack/react-query';
import { type ReactNode, useState } from 'react';
import type { Template } from '../../../shared/contract/extraction.ts';
import { api } from '../api/client.ts';
import { isObject } from '../model/fields.ts';
import { FlagNotice } from '../panel/flags.tsx';
import { percent } from '../panel/origin.tsx';
import { DataTable } from '../ui/data-table.tsx';
import { count } from '../ui/format.ts';
import { Notice, Refusal } from '../ui/notice.tsx';
import { Section } from '../ui/page.tsx';
import { FilePicker } from '../values/editors/choices.tsx';

function brief(value: unknown): string {
  if (Array.isArray(value)) return count(value.length, 'row');
  return isObject(value) ? Object.values(value).join(' ') : String(value);
}

/** What the template, as it is in the form, finds in a file. */
export function Trial({ template }: { template: Template }): ReactNode {
  const [file, setFile] = useState<string>();
  const trial = useMutation({
    mutationFn: (id: string) => api.extraction.tryTemplate({ body: { file: id, template } }),
  });
  const found = trial.data;
  return (
    <Section title="Try it" about="Nothing is saved.">
      <Group gap={6} wrap="nowrap">
        <div className="grow">
          <FilePicker
            label="File to try it on"
            value={file}
            onChange={(id) => setFile(id as string | undefined)}
          />
        </div>
        <Button
          variant="default"
          disabled={!file}
          loading={trial.isPending}
          onClick={() => file && trial.mutate(file)}
        >
          Try
        </Button>
      </Group>
      <Refusal error={trial.error} />
      {found && (
        <>
          <Notice tone={found.matches ? 'good' : 'warn'}>
            {found.matches
              ? 'The keywords pick this template.'
              : `The file lacks these keywords: ${found.missingKeywords.join(', ')}.`}
          </Notice>
          {found.unmatched.length > 0 && (
            <Notice tone="warn">The rules found nothing for: {found.unmatched.join(', ')}.</Notice>
          )}
          {found.flags.map((flag, index) => (
            <FlagNotice key={index} flag={flag} />
          ))}
          <DataTable
            label="Values found"
            rows={found.values}
            columns={{
              Name: ({ name }) => name,
              Value: ({ value }) => brief(value),
              By: ({ extractor }) => extractor,
              Sure: ({ confidence }) => percent(confidence),
            }}
          />
          <Text fw={500}>The text, as patterns see it</Text>
          <pre className="code">{found.text}</pre>
        </>
      )}
    </Section>
  );
}
