import type { JsonSchema } from '../../api/json-schema.ts';

/** What every control of a trigger's or step's property takes. */
export interface ControlProps {
  name: string;
  label: string;
  description: string | undefined;
  required: boolean;
  schema: JsonSchema;
  value: unknown;
  /** With `undefined`, the property is left out. */
  onChange(value: unknown): void;
}

export function labels({
  label,
  description,
  required,
}: ControlProps): Pick<ControlProps, 'label' | 'description' | 'required'> {
  return { label, description, required };
}

export function unlessEmpty<T>(items: T[]): T[] | undefined {
  return items.length > 0 ? items : undefined;
}
