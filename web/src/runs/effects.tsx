import { Group, Stack, Text } from '@mantine/core';
import type { ReactNode } from 'react';
import type { HistoryEntry } from '../../../shared/contract/files.ts';
import type { DryRun, Effect } from '../../../shared/contract/runs.ts';
import { isObject, without } from '../model/fields.ts';
import { Changes } from '../values/changes.tsx';
import { Readable } from './readable.tsx';
import { stepName } from './vocabulary.ts';

function EffectView({ effect: { step, action, ...particulars } }: { effect: Effect }): ReactNode {
  const { changes, path } = particulars;
  return (
    <Stack gap={4}>
      <Group gap="xs">
        <span className="step-number">{step}</span> {stepName(action)}{' '}
        <span className="dim">{typeof path === 'string' && path}</span>
      </Group>
      {isObject(changes) ? (
        <Changes changes={changes as HistoryEntry['changes']} />
      ) : (
        <Readable value={without(particulars, 'file', 'path', 'share')} />
      )}
    </Stack>
  );
}

/** What a real run would change and send. */
export function Effects({
  run: { effects, reason },
}: {
  run: Pick<DryRun, 'effects' | 'reason'>;
}): ReactNode {
  if (effects.length === 0) return <Text c="dimmed">It would change nothing. {reason}</Text>;
  return effects.map((effect, index) => <EffectView key={index} effect={effect} />);
}
