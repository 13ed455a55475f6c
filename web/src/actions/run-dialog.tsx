import { Text } from '@mantine/core';
import { type ReactNode, useState } from 'react';
import type { Action } from '../../../shared/contract/automations.ts';
import type { File } from '../../../shared/contract/files.ts';
import type { Run } from '../../../shared/contract/runs.ts';
import { api } from '../api/client.ts';
import { noteWritten } from '../browse/queries.ts';
import { withoutBlanks } from '../model/fields.ts';
import { InputsForm } from '../runs/inputs-form.tsx';
import { LiveRun } from '../runs/run-list.tsx';
import { Dialog, FormDialog } from '../ui/dialog.tsx';
import { openDialog } from '../ui/dialogs.tsx';
import { count } from '../ui/format.ts';
import { Notice } from '../ui/notice.tsx';
import { describe } from './batch.tsx';

/** What the API takes in one request. */
const MOST_FILES = 100;
const WAIT_SECONDS = 5;

function Started({ action, runs }: { action: Action; runs: Run[] }): ReactNode {
  return (
    <Dialog title={`${action.name}: ${count(runs.length, 'run')}`} size="lg">
      {runs.map((run) => (
        <LiveRun key={run.id} started={run} isOpen={runs.length === 1} />
      ))}
    </Dialog>
  );
}

export function RunDialog({ action, files }: { action: Action; files: File[] }): ReactNode {
  const [inputs, setInputs] = useState(
    Object.fromEntries(action.inputs.map((input) => [input.key, input.default])),
  );
  const ids = files.map(({ id }) => id);
  const isTooMany = ids.length > MOST_FILES;
  const submit = async (): Promise<void> => {
    const body = {
      files: ids.length > 0 ? ids : undefined,
      inputs: withoutBlanks(inputs) as typeof inputs | undefined,
    };
    const { items } = await api.automations.run({ params: { key: action.key }, body, wait: WAIT_SECONDS });
    noteWritten(...ids);
    openDialog(<Started action={action} runs={items} />);
  };
  return (
    <FormDialog
      title={action.name}
      action="Run"
      stay
      disabled={isTooMany}
      changes={['files', 'runs']}
      onSubmit={submit}
    >
      {action.description && <Text c="dimmed">{action.description}</Text>}
      {files.length > 0 && <Text>On {describe(files)}.</Text>}
      {isTooMany && (
        <Notice tone="bad">An automation is run by hand on at most {MOST_FILES} files at a time.</Notice>
      )}
      {action.confirm && <Notice tone="warn">{action.confirm}</Notice>}
      <InputsForm inputs={action.inputs} values={inputs} onChange={setInputs} />
    </FormDialog>
  );
}
