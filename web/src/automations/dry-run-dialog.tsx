import { Input } from '@mantine/core';
import { type ReactNode, useState } from 'react';
import type { Automation } from '../../../shared/contract/automations.ts';
import { type AnswerOf, type Api, api } from '../api/client.ts';
import { withoutBlanks } from '../model/fields.ts';
import { Effects } from '../runs/effects.tsx';
import { InputsForm } from '../runs/inputs-form.tsx';
import { RunDetails } from '../runs/run-details.tsx';
import { FormDialog } from '../ui/dialog.tsx';
import { Status } from '../ui/notice.tsx';
import { Section } from '../ui/page.tsx';
import { Warnings } from '../ui/warnings.tsx';
import { FilePicker } from '../values/editors/choices.tsx';

/** Tries the automation as it is in the form, saved or not. */
export function DryRunDialog({ automation }: { automation: Automation }): ReactNode {
  const [file, setFile] = useState<string>();
  const [inputs, setInputs] = useState<Record<string, unknown>>({});
  const [result, setResult] = useState<AnswerOf<Api['automations']['dryRun']>>();
  const { key, trigger } = automation;
  const run = async (): Promise<void> => {
    setResult(undefined);
    const body = { file, inputs: withoutBlanks(inputs) as typeof inputs | undefined, automation };
    setResult(await api.automations.dryRun({ params: { key }, body }));
  };
  return (
    <FormDialog title="Dry run" action="Try it" size="lg" stay onSubmit={run}>
      <Input.Wrapper
        label="On the file"
        labelElement="div"
        description="Nothing is changed, and nothing is sent."
      >
        <FilePicker label="On the file" value={file} onChange={(id) => setFile(id as string | undefined)} />
      </Input.Wrapper>
      {trigger.type === 'manual' && (
        <InputsForm inputs={trigger.inputs ?? []} values={inputs} onChange={setInputs} />
      )}
      {result && (
        <>
          <Warnings warnings={result.warnings} />
          <Section title="What it would do" actions={<Status of={result.status} />}>
            <Effects run={result} />
          </Section>
          <Section title="Steps">
            <RunDetails run={result} />
          </Section>
        </>
      )}
    </FormDialog>
  );
}
