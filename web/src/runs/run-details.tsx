import './automations.css';
import { Group, Stack, Text } from '@mantine/core';
import type { ReactNode } from 'react';
import type { DryRun, Run } from '../../../shared/contract/runs.ts';
import { count, words } from '../ui/format.ts';
import { Notice, Status } from '../ui/notice.tsx';
import { StepResult } from './step-result.tsx';
import { stepName } from './vocabulary.ts';

const UNITS: [name: string, milliseconds: number][] = [
  ['d', 86_400_000],
  ['h', 3_600_000],
  ['min', 60_000],
  ['s', 1000],
];

/** A step that waits can take days. */
function formatDuration(milliseconds: number): string {
  const [name, size] = UNITS.find(([, unit]) => milliseconds >= unit) ?? ['ms', 1];
  return `${Math.round(milliseconds / size)} ${name}`;
}

/** A run's steps with their results, and its log. */
export function RunDetails({ run: { status, reason, steps, logs } }: { run: Run | DryRun }): ReactNode {
  return (
    <Stack gap="xs">
      {reason && <Notice tone={status === 'failed' ? 'bad' : 'neutral'}>{reason}</Notice>}
      {steps.length === 0 && <Text c="dimmed">No step has finished.</Text>}
      {steps.map(
        ({ step, type, key, status: outcome, result, error, attempts, startedAt, finishedAt }, index) => (
          <Stack key={index} gap={4}>
            <Group gap="xs" wrap="nowrap">
              <span className="step-number">{step}</span>
              <span className="grow clip">
                {stepName(type)} <code className="dim">{key}</code>
              </span>
              <span className="dim">
                {attempts > 1 && `${count(attempts, 'attempt')}, `}
                {formatDuration(Date.parse(finishedAt) - Date.parse(startedAt))}
              </span>
              <Status of={outcome} />
            </Group>
            {error && <Text c="var(--bad)">{error}</Text>}
            <StepResult type={type} result={result} />
          </Stack>
        ),
      )}
      {logs.length > 0 && (
        <pre className="code" role="log" aria-label="Log">
          {logs
            .map(
              ({ at, level, message }) => `${new Date(at).toLocaleTimeString()} ${words(level)}: ${message}`,
            )
            .join('\n')}
        </pre>
      )}
    </Stack>
  );
}
