import { NativeSelect } from '@mantine/core';
import type { ReactNode } from 'react';
import { count } from './format.ts';

const DAY_MS = 86_400_000;

/** The instant that many days from now. Zero days stands for never. */
export function inDays(days: number): string | undefined {
  return days > 0 ? new Date(Date.now() + days * DAY_MS).toISOString() : undefined;
}

interface LifetimeProps {
  choices: number[];
  days: number;
  onChange(days: number): void;
}

export function LifetimeSelect({ choices, days, onChange }: LifetimeProps): ReactNode {
  return (
    <NativeSelect
      label="Expires"
      data={choices.map((choice) => ({
        value: String(choice),
        label: choice ? `In ${count(choice, 'day')}` : 'Never',
      }))}
      value={String(days)}
      onChange={({ target }) => onChange(Number(target.value))}
    />
  );
}
