import { Button, Checkbox, Group, NativeSelect, Stack, TextInput } from '@mantine/core';
import { IconAdjustments, IconX } from '@tabler/icons-react';
import { type ReactNode, useState } from 'react';
import type { FieldDefinition, FieldTypeName } from '../../../shared/contract/fields.ts';
import { TYPE_NAMES } from '../model/fields.ts';
import { keyFrom } from '../ui/format.ts';
import { useForm } from '../ui/forms.tsx';
import { IconButton } from '../ui/page.tsx';
import { Sortable } from '../ui/sortable.tsx';
import { TextSetting } from '../values/settings.tsx';
import { newField, TYPE_CHOICES, TypeRules } from './type-rules.tsx';

interface PartsEditorProps {
  noun: string;
  /** Each can be marked as required. */
  canRequire?: boolean;
  parts: FieldDefinition[];
  onChange(parts: FieldDefinition[]): void;
}

function freeKey(name: string, parts: FieldDefinition[]): string {
  const stem = keyFrom(name).slice(0, 60) || 'part';
  let key = stem;
  for (let attempt = 2; parts.some((part) => part.key === key); attempt++) key = `${stem}_${attempt}`;
  return key;
}

/** A short list of field definitions: a record's parts, or the inputs of a manual automation. */
export function PartsEditor({ noun, canRequire, parts, onChange }: PartsEditorProps): ReactNode {
  const [open, setOpen] = useState<string>();
  const [next, changeNext] = useForm({ name: '', type: 'string' as FieldTypeName });
  const add = (): void => {
    onChange([...parts, newField({ key: freeKey(next.name, parts), name: next.name }, next.type)]);
    changeNext({ name: '' });
  };
  const row = (part: FieldDefinition, handle: ReactNode, index: number): ReactNode => {
    const change = (changed: FieldDefinition): void => onChange(parts.with(index, changed));
    return (
      <Stack className="list-row" gap="xs">
        <Group gap={6} wrap="nowrap">
          {handle}
          <span className="clip grow">
            {part.name} <code className="dim">{part.key}</code>
          </span>
          <span className="dim">{TYPE_NAMES[part.type]}</span>
          <IconButton
            small
            label={`Rules of ${part.name}`}
            aria-expanded={open === part.key}
            onClick={() => setOpen(open === part.key ? undefined : part.key)}
          >
            <IconAdjustments />
          </IconButton>
          <IconButton small label={`Remove ${part.name}`} onClick={() => onChange(parts.toSpliced(index, 1))}>
            <IconX />
          </IconButton>
        </Group>
        {open === part.key && (
          <div className="columns">
            <TextSetting label="Name" value={part.name} onChange={(name = '') => change({ ...part, name })} />
            <TypeRules field={part} onChange={change} />
            {canRequire && (
              <Checkbox
                className="wide"
                label="Required"
                checked={'required' in part && part.required === true}
                onChange={({ target }) => change(Object.assign({}, part, { required: target.checked }))}
              />
            )}
          </div>
        )}
      </Stack>
    );
  };
  return (
    <Stack gap={4}>
      <Sortable items={parts} nameOf={({ name }) => name} onReorder={onChange}>
        {row}
      </Sortable>
      <Group gap={4}>
        <TextInput
          className="grow"
          aria-label={`Name of a new ${noun}`}
          placeholder={`A new ${noun}`}
          value={next.name}
          onChange={({ target }) => changeNext({ name: target.value })}
        />
        <NativeSelect
          aria-label={`Type of a new ${noun}`}
          data={TYPE_CHOICES.filter(({ value }) => value !== 'record')}
          value={next.type}
          onChange={({ target }) => changeNext({ type: target.value as FieldTypeName })}
        />
        <Button variant="default" disabled={!next.name.trim()} onClick={add}>
          Add {noun}
        </Button>
      </Group>
    </Stack>
  );
}
