import { Group, Input, Select, Stack, TextInput } from '@mantine/core';
import { IconBraces, IconX } from '@tabler/icons-react';
import { type ReactNode, useState } from 'react';
import type { FieldDefinition } from '../../../../shared/contract/fields.ts';
import { useWorkspace } from '../../api/workspace.ts';
import { choicesOf, entriesOf, isObject, without } from '../../model/fields.ts';
import { IconButton } from '../../ui/page.tsx';
import { ValueEditor } from '../../values/editors/value-editor.tsx';
import type { ControlProps } from './control.ts';

interface AssignmentProps {
  field: FieldDefinition;
  /** The step takes a list here, even for a template. */
  isList: boolean;
  value: unknown;
  onChange(value: unknown): void;
  onRemove(): void;
}

const DATE_FORMATS = { year: ': "%Y"', month: ': "%Y-%m"', day: '' };

/** A date is the event's, in the automation's zone. */
function exampleFor(field: FieldDefinition): string {
  if (field.type !== 'date') return '{{ file.name }}';
  const { precision = 'day' } = field;
  if (precision === 'hour' || precision === 'minute') return '{{ event.at }}';
  return `{{ event.at | local_date${DATE_FORMATS[precision]} }}`;
}

function Assignment({ field, isList, value, onChange, onRemove }: AssignmentProps): ReactNode {
  const [text, ...more] = entriesOf(value);
  const [isTemplate, setTemplate] = useState(
    more.length === 0 && typeof text === 'string' && /\{[{%]/.test(text),
  );
  return (
    <Group gap={4} wrap="nowrap" align="flex-start">
      <Input.Label labelElement="div" className="clip" w="25%" maw={160} pt={5}>
        {field.name}
      </Input.Label>
      <div className="grow">
        {isTemplate ? (
          <TextInput
            aria-label={field.name}
            placeholder={exampleFor(field)}
            value={typeof text === 'string' ? text : ''}
            onChange={({ target }) => onChange(isList ? [target.value] : target.value)}
          />
        ) : (
          <ValueEditor
            field={field}
            label={field.name}
            value={value ?? undefined}
            onChange={(next) => onChange(next ?? (isList ? [] : null))}
          />
        )}
      </div>
      <IconButton
        label={isTemplate ? `Use a fixed value for ${field.name}` : `Use a template for ${field.name}`}
        onClick={() => {
          setTemplate(!isTemplate);
          const start = !isTemplate && field.type === 'date' ? exampleFor(field) : undefined;
          onChange(isList ? entriesOf(start) : (start ?? null));
        }}
      >
        <IconBraces color={isTemplate ? 'var(--accent)' : undefined} />
      </IconButton>
      <IconButton label={`Remove ${field.name}`} onClick={onRemove}>
        <IconX />
      </IconButton>
    </Group>
  );
}

/** Fields, each with a fixed value or a template. */
export function Values({ name, label, value, onChange }: ControlProps): ReactNode {
  const { schema, fields } = useWorkspace();
  const values = isObject(value) ? value : {};
  const isList = name === 'append' || name === 'remove';
  const change = (next: object): void => onChange(Object.keys(next).length > 0 ? next : undefined);
  const offered = schema.fields.filter(({ key, multiple }) => !(key in values) && (multiple || !isList));
  const blankFor = (key: string): unknown =>
    isList ? [] : fields.get(key)?.type === 'boolean' ? false : null;
  return (
    <Input.Wrapper className="wide" label={label} labelElement="div">
      <Stack gap={4}>
        {Object.entries(values).map(([key, given]) => (
          <Assignment
            key={key}
            field={fields.get(key) ?? { key, name: key, type: 'string' }}
            isList={isList}
            value={given}
            onChange={(next) => change({ ...values, [key]: next })}
            onRemove={() => change(without(values, key))}
          />
        ))}
        <Select
          key={offered.length}
          aria-label={`${label}: add a field`}
          placeholder="Add a field"
          searchable
          maw={240}
          data={choicesOf(offered)}
          value={null}
          onChange={(key) => key && change({ ...values, [key]: blankFor(key) })}
        />
      </Stack>
    </Input.Wrapper>
  );
}
