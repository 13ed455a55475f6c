import { Input } from '@mantine/core';
import { type ComponentType, lazy, type ReactNode } from 'react';
import { eventNames } from '../../../../shared/contract/events.ts';
import type { FieldDefinition } from '../../../../shared/contract/fields.ts';
import { usePeople } from '../../api/people.ts';
import { useWorkspace } from '../../api/workspace.ts';
import { useShares } from '../../browse/queries.ts';
import FilterBuilder from '../../filters/filter-builder.tsx';
import { choicesOf, entriesOf, isObject } from '../../model/fields.ts';
import { useAutomations, useSecrets } from '../../runs/queries.ts';
import { WEEKDAYS } from '../../runs/vocabulary.ts';
import { PartsEditor } from '../../schema/parts-editor.tsx';
import { words } from '../../ui/format.ts';
import { Boundary } from '../../ui/states.tsx';
import { type ControlProps, unlessEmpty } from './control.ts';
import { Destinations } from './destinations-control.tsx';
import { Json, Line, Lines, OneOf, Paragraph, SomeOf } from './plain-controls.tsx';
import { Values } from './values-control.tsx';

const CodeEditor = lazy(() => import('../../ui/code-editor.tsx'));

function Wide({
  label,
  description,
  children,
}: Pick<ControlProps, 'label' | 'description'> & { children: ReactNode }): ReactNode {
  return (
    <Input.Wrapper className="wide" label={label} description={description} labelElement="div">
      {children}
    </Input.Wrapper>
  );
}

function Code({ label, description, value, onChange }: ControlProps): ReactNode {
  return (
    <Wide
      label={label}
      description={`${description} It sees file, event, inputs, steps, files, fetch, secrets and console.`}
    >
      <div className="code-room">
        <Boundary fallback={null}>
          <CodeEditor label={label} value={String(value ?? '')} onChange={onChange} />
        </Boundary>
      </div>
    </Wide>
  );
}

function FilterControl({ label, value, onChange }: ControlProps): ReactNode {
  return (
    <Wide label={label} description={undefined}>
      <FilterBuilder
        fields={useWorkspace().schema.fields}
        value={isObject(value) ? value : undefined}
        onChange={onChange}
      />
    </Wide>
  );
}

/** A manual trigger's inputs are field definitions. A call step's are any JSON. */
function Inputs(props: ControlProps): ReactNode {
  if (props.schema.type !== 'array') return <Json {...props} />;
  return (
    <Wide label={props.label} description="Steps find them as inputs.KEY.">
      <PartsEditor
        noun="input"
        canRequire
        parts={entriesOf(props.value) as FieldDefinition[]}
        onChange={(parts) => props.onChange(unlessEmpty(parts))}
      />
    </Wide>
  );
}

const EVENT_LABELS: Record<string, string> = {
  'file.uploaded': 'File uploaded (before it is read)',
  'file.indexed': 'File indexed (arrived and read)',
};

function Events(props: ControlProps): ReactNode {
  return (
    <SomeOf
      {...props}
      choices={eventNames.map((value) => ({ value, label: EVENT_LABELS[value] ?? words(value) }))}
    />
  );
}

function Fields(props: ControlProps): ReactNode {
  return <SomeOf {...props} choices={choicesOf(useWorkspace().schema.fields)} />;
}

function DateField(props: ControlProps): ReactNode {
  return (
    <OneOf
      {...props}
      choices={choicesOf(useWorkspace().schema.fields.filter(({ type }) => type === 'date'))}
    />
  );
}

function ShareControl(props: ControlProps): ReactNode {
  return <OneOf {...props} choices={choicesOf(useShares().data ?? [])} />;
}

function Callee(props: ControlProps): ReactNode {
  return <OneOf {...props} choices={choicesOf(useAutomations().data ?? [])} />;
}

function Secret(props: ControlProps): ReactNode {
  return <Line {...props} suggestions={useSecrets().data?.map(({ key }) => key) ?? []} />;
}

function Subjects(props: ControlProps): ReactNode {
  const people = [...usePeople()].map(([value, label]) => ({ value, label }));
  return <SomeOf {...props} choices={[{ value: 'everyone', label: 'Everyone' }, ...people]} />;
}

function Assignee(props: ControlProps): ReactNode {
  return <Line {...props} suggestions={[...usePeople().keys()]} />;
}

function Recipients(props: ControlProps): ReactNode {
  return <Lines {...props} suggestions={[...usePeople().keys()]} />;
}

function Approvers(props: ControlProps): ReactNode {
  const delegates = useWorkspace().schema.fields.filter(({ type }) => type === 'delegate');
  const fromFields = delegates.map(({ key }) => `{{ file.fields.${key} }}`);
  return <Lines {...props} suggestions={[...usePeople().keys(), ...fromFields]} />;
}

/** The properties that deserve a better control than their type alone would give them. */
export const NAMED_CONTROLS: Record<string, ComponentType<ControlProps>> = {
  code: Code,
  filter: FilterControl,
  inputs: Inputs,
  events: Events,
  fields: Fields,
  clear: Fields,
  field: DateField,
  share: ShareControl,
  automation: Callee,
  secret: Secret,
  runnableBy: Subjects,
  assignee: Assignee,
  assignees: Approvers,
  to: Recipients,
  destinations: Destinations,
  set: Values,
  fill: Values,
  append: Values,
  remove: Values,
  body: Paragraph,
  message: Paragraph,
  description: Paragraph,
  if: Line,
  respond: (props) => (
    <OneOf {...props} choices={['last', 'all', 'accepted'].map((value) => ({ value, label: value }))} />
  ),
  days: (props) => (
    <SomeOf
      {...props}
      choices={WEEKDAYS.map((label) => ({ value: label.slice(0, 3).toLowerCase(), label }))}
    />
  ),
  timeZone: (props) => <Line {...props} suggestions={Intl.supportedValuesOf('timeZone')} />,
};
