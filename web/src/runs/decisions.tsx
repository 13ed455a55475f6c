import './automations.css';
import { Text } from '@mantine/core';
import type { ReactNode } from 'react';
import type { Decision } from '../../../shared/contract/approvals.ts';
import { formatInstant } from '../ui/format.ts';
import { Status } from '../ui/notice.tsx';
import { Person } from '../values/value-view.tsx';

export function Decisions({ decisions }: { decisions: Decision[] }): ReactNode {
  return decisions.map(({ by, decision, comment, at }) => (
    <div key={`${by} ${at}`}>
      <Text>
        <Status of={decision === 'approve' ? 'approved' : 'rejected'} /> <Person subject={by} />{' '}
        <span className="dim">{formatInstant(at)}</span>
      </Text>
      {comment && <Text className="wrap as-typed">{comment}</Text>}
    </div>
  ));
}
