import { Checkbox, Stack } from '@mantine/core';
import type { ReactNode } from 'react';
import type { Warning } from '../../../shared/contract/common.ts';
import { Notice } from './notice.tsx';

interface WarningsProps {
  warnings: Warning[] | undefined;
  /** Adds a box that must be ticked before the form around it can be sent. */
  confirm?: boolean;
}

/** What the API allows, and thinks is probably not meant. */
export function Warnings({ warnings = [], confirm }: WarningsProps): ReactNode {
  const details = [...new Set(warnings.map(({ detail }) => detail))];
  if (details.length === 0) return null;
  return (
    <Stack gap="xs" role="group" aria-label="Warnings">
      {details.map((detail) => (
        <Notice key={detail} tone="warn">
          {detail}
        </Notice>
      ))}
      {/* The key clears the tick when the warnings change. */}
      {confirm && <Checkbox key={details.join()} required label="I have read this, and want to go on" />}
    </Stack>
  );
}
