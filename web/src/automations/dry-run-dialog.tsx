import { Group, Input, Stack, Text } from '@mantine/core';
import { type ReactNode, useState } from 'react';
import type { Automation } from '../../../shared/contract/automations.ts';
import type { HistoryEntry } from '../../../shared/contract/files.ts';
import type { DryRun, Effect } from '../../../shared/contract/runs.ts';
import { api } from '../api/client.ts';
import { FormDialog } from '../ui/dialog.tsx';
import { Status } from '../ui/notice.tsx';
import { Section } from '../ui/page.tsx';
import { Changes } from '../values/changes.tsx';
import { FilePicker } from '../values/editors/choices.tsx';
import { isObject, withoutBlanks } from '../values/fields.ts';
import { InputsForm } from './inputs-form.tsx';
import { Json, RunDetails } from './run-details.tsx';
import { stepName } from './vocabulary.ts';

function EffectView({ effect: { step, action, ...particulars } }: { effect: Effect }): ReactNode {
  const { changes, path } = particulars;
  return (
    <Stack gap={4}>
      <Group gap="xs">
        <span className="step-number">{step}</span> {stepName(action)}{' '}
        <span className="dim">{typeof path === 'string' && path}</span>
      </Group>
      {isObject(changes) ? (
        <Changes changes={changes as HistoryEntry['changes']} />
      ) : (
        <Json value={particulars} />
      )}
    </Stack>
  );
}

/** Tries the automation as it is in the form, saved or not. */
export function DryRunDialog({ automation }: { automation: Automation }): ReactNode {
  const [file, setFile] = useState<string>();
  const [inputs, setInputs] = useState<Record<string, unknown>>({});
  const [result, setResult] = useState<DryRun>();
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
          <Section title="What it would do" actions={<Status of={result.status} />}>
            {result.effects.length === 0 && <Text c="dimmed">It would change nothing.</Text>}
            {result.effects.map((effect, index) => (
              <EffectView key={index} effect={effect} />
            ))}
          </Section>
          <Section title="Steps">
            <RunDetails run={result} />
          </Section>
        </>
      )}
    </FormDialog>
  );
}
