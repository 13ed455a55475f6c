import { Anchor } from '@mantine/core';
import { useQuery } from '@tanstack/react-query';
import type { ReactNode } from 'react';
import { Link } from 'wouter';
import { api } from '../api/client.ts';
import { nameOf, usePeople } from '../api/people.ts';
import { Notice } from '../ui/notice.tsx';

/** The open approvals of a file that the user may see, or those of one of its runs. */
export function AwaitedApprovals({ file, run }: { file?: string; run?: string }): ReactNode {
  const people = usePeople();
  const { data } = useQuery({
    queryKey: ['approvals', 'open', file],
    queryFn: () => api.approvals.list({ query: { file, status: 'open' } }),
  });
  return data?.items
    .filter((approval) => approval.run === (run ?? approval.run))
    .map(({ id, can, waitingFor }) => (
      <Notice key={id} tone="info">
        {can.approve
          ? 'This waits for your approval.'
          : `This waits for approval by ${waitingFor.map((subject) => nameOf(people, subject)).join(', ')}.`}{' '}
        <Anchor component={Link} inherit c="inherit" underline="always" href={`/approvals/${id}`}>
          Open the approval
        </Anchor>
      </Notice>
    ));
}
