import type { FieldDefinition } from '../../../../shared/contract/fields.ts';

/** What every editor takes. `undefined` is the value that is unset. */
export interface EditorProps<Field extends FieldDefinition = FieldDefinition> {
  field: Field;
  /** The input's accessible name. */
  label: string;
  value: unknown;
  invalid?: boolean;
  autoFocus?: boolean;
  onChange(value: unknown): void;
}

export function inputProps({
  label,
  invalid,
  autoFocus,
}: Pick<EditorProps, 'label' | 'invalid' | 'autoFocus'>): {
  'aria-label': string;
  error: boolean | undefined;
  autoFocus: boolean | undefined;
} {
  return { 'aria-label': label, error: invalid, autoFocus };
}
