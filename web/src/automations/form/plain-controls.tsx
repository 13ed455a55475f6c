import {
  Autocomplete,
  Checkbox,
  MultiSelect,
  NativeSelect,
  TagsInput,
  Textarea,
  TextInput,
} from '@mantine/core';
import type { ReactNode } from 'react';
import { type Choice, entriesOf, including } from '../../model/fields.ts';
import { JsonInput } from '../../ui/json-input.tsx';
import { NumberSetting } from '../../values/settings.tsx';
import { type ControlProps, labels, unlessEmpty } from './control.ts';

export function Json({ label, description, value, onChange }: ControlProps): ReactNode {
  return (
    <div className="wide">
      <JsonInput label={label} description={description ?? 'As JSON.'} value={value} onChange={onChange} />
    </div>
  );
}

/** A property that may hold more than text is shown as JSON once it does. */
function holdsText({ value }: ControlProps): boolean {
  return value === undefined || typeof value === 'string';
}

export function Line(props: ControlProps & { suggestions?: string[] }): ReactNode {
  const { value, suggestions, onChange } = props;
  if (!holdsText(props)) return <Json {...props} />;
  const input = { ...labels(props), value: String(value ?? '') };
  if (suggestions)
    return (
      <Autocomplete
        {...input}
        data={suggestions}
        limit={50}
        onChange={(text) => onChange(text || undefined)}
      />
    );
  return <TextInput {...input} onChange={({ target }) => onChange(target.value || undefined)} />;
}

export function Paragraph(props: ControlProps): ReactNode {
  const { value, onChange } = props;
  if (!holdsText(props)) return <Json {...props} />;
  return (
    <Textarea
      {...labels(props)}
      className="wide"
      autosize
      minRows={1}
      value={String(value ?? '')}
      onChange={({ target }) => onChange(target.value || undefined)}
    />
  );
}

export function Amount({ label, description, value, onChange }: ControlProps): ReactNode {
  return (
    <NumberSetting
      label={label}
      description={description}
      value={value as number | undefined}
      onChange={onChange}
    />
  );
}

export function Flag({ label, description, value, onChange }: ControlProps): ReactNode {
  return (
    <Checkbox
      className="wide"
      label={label}
      description={description}
      checked={value === true}
      onChange={({ target }) => onChange(target.checked || undefined)}
    />
  );
}

export function OneOf(props: ControlProps & { choices: Choice[] }): ReactNode {
  const { value, choices, onChange } = props;
  if (!holdsText(props)) return <Json {...props} />;
  return (
    <NativeSelect
      {...labels(props)}
      data={[{ value: '', label: '' }, ...including(choices, entriesOf(value))]}
      value={String(value ?? '')}
      onChange={({ target }) => onChange(target.value || undefined)}
    />
  );
}

export function SomeOf(props: ControlProps & { choices: Choice[] }): ReactNode {
  const chosen = entriesOf(props.value);
  // Weekdays may be numbers, and stay so.
  const original = (text: string): unknown => chosen.find((entry) => String(entry) === text) ?? text;
  return (
    <MultiSelect
      {...labels(props)}
      required={false}
      searchable
      data={including(props.choices, chosen.map(String))}
      value={chosen.map(String)}
      onChange={(values) => props.onChange(unlessEmpty(values.map(original)))}
    />
  );
}

export function Lines(props: ControlProps & { suggestions?: string[] }): ReactNode {
  return (
    <TagsInput
      {...labels(props)}
      required={false}
      placeholder={props.value ? undefined : 'Press Enter after each'}
      splitChars={[]}
      data={props.suggestions}
      value={entriesOf(props.value).map(String)}
      onChange={(values) => props.onChange(unlessEmpty(values))}
    />
  );
}
