import { Button, Group, Text } from '@mantine/core';
import { useMutation } from '@tanstack/react-query';
import { type ReactNode, useState } from 'react';
import type { Template } from '../../../shared/contract/extraction.ts';
import type { Box } from '../../../shared/contract/values.ts';
import { api } from '../api/client.ts';
import { useFile } from '../browse/queries.ts';
import { isObject } from '../model/fields.ts';
import { FlagNotice } from '../panel/flags.tsx';
import { percent } from '../panel/origin.tsx';
import { DocumentView } from '../review/document-view.tsx';
import { around } from '../review/geometry.ts';
import type { Pick } from '../review/picking.ts';
import { DataTable } from '../ui/data-table.tsx';
import { count } from '../ui/format.ts';
import { Notice, Refusal } from '../ui/notice.tsx';
import { Section } from '../ui/page.tsx';
import { FilePicker } from '../values/editors/choices.tsx';
import { ruleFor } from './pointing.ts';
import type { Target } from './rule-row.tsx';

function brief(value: unknown): string {
  if (Array.isArray(value)) return count(value.length, 'row');
  return isObject(value) ? Object.values(value).join(' ') : String(value);
}

function isByRule({ extractor }: { extractor: string }): boolean {
  return extractor.startsWith('template:');
}

interface TrialProps {
  template: Template;
  target: Target | undefined;
  onChange(changes: Partial<Template>): void;
}

/** A file to point at, and what the template, as it is in the form, finds in it. */
export function Trial({ template, target, onChange }: TrialProps): ReactNode {
  const [file, setFile] = useState<string>();
  const shown = useFile(file).data;
  const [marked, setMarked] = useState<Box>();
  const trial = useMutation({
    mutationFn: ({ id, tried }: { id: string; tried: Template }) =>
      api.extraction.tryTemplate({ body: { file: id, template: tried } }),
  });
  const point = (pick: Pick): void => {
    if (!target || !file) return;
    // A new template is first known by the words that its document begins with.
    const opening =
      pick.page.lines[0]
        ?.slice(0, 3)
        .map(({ text }) => text)
        .join(' ') ?? '';
    const changes = {
      keywords: template.keywords.length > 0 ? template.keywords : [opening],
      [target.group]: { ...template[target.group], [target.key]: ruleFor(pick) },
    };
    onChange(changes);
    setMarked(around([pick.words[0].box, ...pick.words.map(({ box }) => box)]));
    trial.mutate({ id: file, tried: { ...template, ...changes } });
  };
  const found = trial.data;
  return (
    <Section
      title="Try it"
      about="Choose a file to try the rules on, or to make them by pointing at its page. Nothing is saved."
    >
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
          onClick={() => file && trial.mutate({ id: file, tried: template })}
        >
          Try
        </Button>
      </Group>
      {shown && (
        <div className="trial-page">
          <DocumentView key={shown.id} file={shown} marked={marked} target={target?.name} onPick={point} />
        </div>
      )}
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
            rows={found.values.toSorted((one, other) => Number(isByRule(other)) - Number(isByRule(one)))}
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
