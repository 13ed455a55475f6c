import './activity.css';
import { Group, Text } from '@mantine/core';
import type { ReactNode } from 'react';
import type { Approval } from '../../../shared/contract/approvals.ts';
import { nameOf, usePeople } from '../api/people.ts';
import { formatInstant } from '../ui/format.ts';
import { Status } from '../ui/notice.tsx';

export function subjectOf({ path, automation }: Approval): string {
  return path?.split('/').findLast(Boolean) ?? automation;
}

/** Its status, who is still to decide, and by when. */
export function Standing({ approval }: { approval: Approval }): ReactNode {
  const people = usePeople();
  const { status, overdue, waitingFor, need, deadline, closedAt } = approval;
  const names = waitingFor.map((subject) => nameOf(people, subject)).join(need === 'all' ? ' and ' : ' or ');
  const due = deadline ? ` · due ${formatInstant(deadline)}` : '';
  return (
    <Group gap="xs">
      <Status of={status === 'open' && overdue ? 'overdue' : status} />
      <Text c="dimmed" className="wrap">
        {closedAt ? formatInstant(closedAt) : `Waiting for ${names}${due}`}
      </Text>
    </Group>
  );
}
