import { NativeSelect } from '@mantine/core';
import type { ReactNode } from 'react';
import type { Run } from '../../../shared/contract/runs.ts';
import { choicesOf } from '../model/fields.ts';
import { useAutomations } from '../runs/queries.ts';
import { RunList } from '../runs/run-list.tsx';
import { words } from '../ui/format.ts';
import { useForm } from '../ui/forms.tsx';
import { Page } from '../ui/page.tsx';

const STATUSES: Run['status'][] = ['failed', 'succeeded', 'stopped', 'waiting', 'running', 'queued'];

export default function RunsScreen(): ReactNode {
  const [{ automation, status }, change] = useForm({ automation: '', status: '' });
  const automations = choicesOf(useAutomations().data ?? []);
  const actions = (
    <>
      <NativeSelect
        aria-label="Automation"
        maw={220}
        data={[{ value: '', label: 'Every automation' }, ...automations]}
        value={automation}
        onChange={({ target }) => change({ automation: target.value })}
      />
      <NativeSelect
        aria-label="Status"
        data={[
          { value: '', label: 'Any status' },
          ...STATUSES.map((value) => ({ value, label: words(value) })),
        ]}
        value={status}
        onChange={({ target }) => change({ status: target.value })}
      />
    </>
  );
  return (
    <Page title="Runs" about="What automations have done, newest first." actions={actions}>
      <RunList automation={automation || undefined} status={STATUSES.find((known) => known === status)} />
    </Page>
  );
}
