import type { ReactNode } from 'react';
import type { Input } from '../../../shared/contract/triggers.ts';
import { LabelledEditor } from '../values/editors/value-editor.tsx';

interface InputsFormProps {
  inputs: Input[];
  values: Record<string, unknown>;
  onChange(values: Record<string, unknown>): void;
}

/** What a manual automation asks for before it runs. */
export function InputsForm({ inputs, values, onChange }: InputsFormProps): ReactNode {
  return inputs.map((input) => (
    <LabelledEditor
      key={input.key}
      field={input}
      required={input.required}
      value={values[input.key]}
      onChange={(value) => onChange({ ...values, [input.key]: value })}
    />
  ));
}
