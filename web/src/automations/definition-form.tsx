import { NativeSelect, Stack } from '@mantine/core';
import type { ReactNode } from 'react';
import type { Automation } from '../../../shared/contract/automations.ts';
import type { Trigger } from '../../../shared/contract/triggers.ts';
import { type OpenApi, resolved } from '../api/json-schema.ts';
import { useWorkspace } from '../api/workspace.ts';
import FilterBuilder from '../filters/filter-builder.tsx';
import { without } from '../model/fields.ts';
import { TRIGGERS } from '../runs/vocabulary.ts';
import { CopyText } from '../ui/copy-text.tsx';
import { NameAndKey } from '../ui/forms.tsx';
import { Section } from '../ui/page.tsx';
import { SurroundingsContext } from './form/destinations-control.tsx';
import { PropertyForm, variantFor } from './form/properties.tsx';
import { NextTimes } from './next-times.tsx';
import { StepsEditor } from './steps-editor.tsx';

const EDITED_ELSEWHERE = ['key', 'name', 'enabled', 'trigger', 'filter', 'steps', 'webhookUrl'];

const ZONES = new Set(['UTC', ...Intl.supportedValuesOf('timeZone')]);

interface DefinitionFormProps {
  document: OpenApi;
  saved: Automation | undefined;
  value: Automation;
  onChange(automation: Automation): void;
}

export function DefinitionForm({ document, saved, value, onChange }: DefinitionFormProps): ReactNode {
  const { schema } = useWorkspace();
  const { trigger } = value;
  const { share, path: triggerPath } = trigger as { share?: string; path?: string };
  // One that is half typed would be refused.
  const timeZone = ZONES.has(value.timeZone ?? '') ? value.timeZone : undefined;
  const change = (changes: Partial<Automation>): void => onChange({ ...value, ...changes });
  const { properties = {} } = resolved(document, { $ref: 'Automation' });
  return (
    <Stack gap="lg">
      <Stack gap="xs">
        <NameAndKey value={value} fixed={saved !== undefined} onChange={change} />
        <PropertyForm
          schema={{ properties: without(properties, ...EDITED_ELSEWHERE) }}
          main={['description']}
          value={value}
          onChange={change}
        />
      </Stack>
      <Section title="When">
        <Stack className="card" gap="xs">
          <NativeSelect
            label="Trigger"
            maw={320}
            data={Object.entries(TRIGGERS).map(([type, { name }]) => ({ value: type, label: name }))}
            value={trigger.type}
            onChange={({ target }) => change({ trigger: { type: target.value } as Trigger })}
          />
          <PropertyForm
            key={trigger.type}
            schema={variantFor(document, { $ref: 'TriggerInput' }, trigger.type)}
            main={TRIGGERS[trigger.type].main}
            value={trigger}
            onChange={(next) => change({ trigger: next as Trigger })}
          />
          {trigger.type === 'schedule' && <NextTimes trigger={trigger} timeZone={value.timeZone} />}
          {trigger.type === 'webhook' && saved?.webhookUrl && <CopyText text={saved.webhookUrl} />}
        </Stack>
      </Section>
      <Section title="Only for files where">
        <div className="card">
          <FilterBuilder
            fields={schema.fields}
            value={value.filter}
            onChange={(filter) => change({ filter })}
          />
        </div>
      </Section>
      <Section title="Steps">
        <SurroundingsContext value={{ share, triggerPath, timeZone }}>
          <StepsEditor steps={value.steps} onChange={(steps) => change({ steps })} />
        </SurroundingsContext>
      </Section>
    </Stack>
  );
}
