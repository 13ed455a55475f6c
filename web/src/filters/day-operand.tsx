import { Group, NativeSelect, TextInput } from '@mantine/core';
import type { ReactNode } from 'react';
import { formatDate, words } from '../ui/format.ts';
import type { EditorProps } from '../values/editors/editor.ts';

const RELATIVE_DAYS = [-90, -30, -7, 0, 7, 30, 90].map((days) =>
  days === 0 ? '$TODAY' : `$TODAY(${days > 0 ? '+' : ''}${days} days)`,
);

/** "$TODAY(+30 days)" as "In 30 days". */
function inWords(value: string): string {
  const [, variable, sign, span] = /^\$(\w+)(?:\(\s*([+-]?)\s*(.*)\))?$/.exec(value) ?? [];
  if (variable === undefined) return formatDate(value);
  if (span === undefined) return { MONTH: 'This month', YEAR: 'This year' }[variable] ?? words(variable);
  return sign === '-' ? `${span} ago` : `In ${span}`;
}

/** A day from the browser's calendar, or one that is counted from today. */
export function DayOperand({ label, value, onChange }: EditorProps): ReactNode {
  const text = String(value ?? '');
  const isDay = text === '' || /^\d{4}-\d\d-\d\d$/.test(text);
  const others = [...new Set([...RELATIVE_DAYS, ...(isDay ? [] : [text])])];
  return (
    <Group gap={4} wrap="nowrap">
      <NativeSelect
        flex={1}
        miw={104}
        aria-label={`${label}: kind of day`}
        data={[
          { value: '', label: 'The day' },
          ...others.map((other) => ({ value: other, label: inWords(other) })),
        ]}
        value={isDay ? '' : text}
        onChange={({ target }) => onChange(target.value || undefined)}
      />
      {isDay && (
        <TextInput
          flex={1}
          miw={128}
          type="date"
          max="9999-12-31"
          aria-label={label}
          value={text}
          onChange={({ target }) => onChange(target.value || undefined)}
        />
      )}
    </Group>
  );
}
