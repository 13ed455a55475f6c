import { Textarea } from '@mantine/core';
import { type ReactNode, useEffect, useRef, useState } from 'react';
import { messageOf } from '../api/client.ts';
import { same } from '../model/fields.ts';

interface JsonInputProps {
  label: string;
  description?: string;
  value: unknown;
  onChange(value: unknown): void;
}

/** Reports each text that is JSON. While the text is not, it says why, and its form cannot be sent. */
export function JsonInput({ label, description, value, onChange }: JsonInputProps): ReactNode {
  const input = useRef<HTMLTextAreaElement>(null);
  const [typed, setTyped] = useState<{ text: string; value: unknown; fault?: string }>();
  const current = typed && same(typed.value, value) ? typed : undefined;
  useEffect(() => input.current?.setCustomValidity(current?.fault ?? ''));

  const type = (text: string): void => {
    try {
      const parsed = text.trim() === '' ? undefined : JSON.parse(text);
      setTyped({ text, value: parsed });
      onChange(parsed);
    } catch (error) {
      setTyped({ text, value, fault: messageOf(error) });
    }
  };
  return (
    <Textarea
      ref={input}
      label={label}
      description={description}
      autosize
      minRows={2}
      maxRows={24}
      spellCheck={false}
      styles={{ input: { fontFamily: 'var(--mantine-font-family-monospace)' } }}
      error={current?.fault}
      value={current?.text ?? JSON.stringify(value, null, 2) ?? ''}
      onChange={({ target }) => type(target.value)}
    />
  );
}
