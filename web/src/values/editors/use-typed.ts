import { useState } from 'react';
import { same } from '../../model/fields.ts';

/** Keeps text as it was typed, "1." or "1,50", for as long as it stands for the value. */
export function useTyped<Value>(
  value: Value,
  read: (text: string) => Value,
  write: (value: Value) => string,
  onChange: (value: Value) => void,
): { value: string; onChange(event: { target: { value: string } }): void } {
  const [typed, setTyped] = useState<string>();
  return {
    value: typed !== undefined && same(read(typed), value) ? typed : write(value),
    onChange({ target }) {
      setTyped(target.value);
      onChange(read(target.value));
    },
  };
}
