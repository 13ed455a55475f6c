import { TextInput } from '@mantine/core';
import type { ReactNode } from 'react';
import type { FieldDefinition } from '../../../shared/contract/fields.ts';
import { LabelledEditor } from './editors/value-editor.tsx';

export interface SettingProps<Value> {
  label: string;
  description?: string;
  value: Value | undefined;
  onChange(value: Value | undefined): void;
}

export function NumberSetting({ label, description, value, onChange }: SettingProps<number>): ReactNode {
  const field: FieldDefinition = { key: label, name: label, description, type: 'number' };
  return (
    <LabelledEditor field={field} value={value} onChange={(next) => onChange(next as number | undefined)} />
  );
}

export function TextSetting({ value, onChange, ...labels }: SettingProps<string>): ReactNode {
  return (
    <TextInput
      {...labels}
      value={value ?? ''}
      onChange={({ target }) => onChange(target.value || undefined)}
    />
  );
}
