import { Group, Stack, Text } from '@mantine/core';
import type { ReactNode } from 'react';
import { entriesOf } from '../model/fields.ts';
import { FlagNotice } from '../panel/flags.tsx';
import { count } from '../ui/format.ts';
import { Tag } from '../ui/notice.tsx';
import { ValueEditor } from '../values/editors/value-editor.tsx';
import { ValueView } from '../values/value-view.tsx';
import type { Entry } from './entries.ts';

interface ReviewFieldProps {
  entry: Entry;
  value: unknown;
  isActive: boolean;
  isCorrected: boolean;
  /** Why the last attempt was refused, as far as it concerns this field. */
  fault: string | undefined;
  onFocus(): void;
  onChange(value: unknown): void;
}

export function ReviewField({
  entry,
  value,
  isActive,
  isCorrected,
  fault,
  onFocus,
  onChange,
}: ReviewFieldProps): ReactNode {
  const { field, mode, required, suggestion, flags } = entry;
  const content =
    mode === 'set' ? (
      <ValueEditor
        field={field}
        label={field.name}
        value={value}
        invalid={fault !== undefined}
        onChange={onChange}
      />
    ) : (
      <ValueView field={field} value={value} unset="Not set" />
    );
  return (
    <Stack
      gap={3}
      role="group"
      aria-label={`${field.name} field`}
      className="review-field"
      data-field={field.key}
      data-active={isActive || undefined}
      onFocus={onFocus}
      onClick={onFocus}
    >
      <Group justify="space-between" gap={6} wrap="nowrap" h={20}>
        <Text fw={500} className="clip">
          {field.name}
          {required && <span aria-hidden> *</span>}
        </Text>
        {isCorrected && <Tag tone="info">Corrected</Tag>}
        {!isCorrected && suggestion && <Tag tone="warn">Check this</Tag>}
      </Group>
      {field.type === 'record' && field.multiple ? (
        <details open={suggestion !== undefined || fault !== undefined}>
          <summary>{count(entriesOf(value).length, 'row')}</summary>
          {content}
        </details>
      ) : (
        content
      )}
      {suggestion?.text && !isCorrected && (
        <Text c="dimmed" fz="0.75rem" lineClamp={2}>
          From “{suggestion.text}”
        </Text>
      )}
      {fault && (
        <Text c="var(--bad)" role="alert">
          {fault}
        </Text>
      )}
      {flags.map((flag) => (
        <FlagNotice key={flag.code} flag={flag} />
      ))}
    </Stack>
  );
}
