import { SegmentedControl, Stack, Text } from '@mantine/core';
import { IconRubberStamp } from '@tabler/icons-react';
import { type ReactNode, useState } from 'react';
import { Link } from 'wouter';
import type { Approval } from '../../../shared/contract/approvals.ts';
import { api } from '../api/client.ts';
import { usePages } from '../api/queries.ts';
import { useWorkspace } from '../api/workspace.ts';
import { Page } from '../ui/page.tsx';
import { Empty, Loaded, More } from '../ui/states.tsx';
import { Standing, subjectOf } from './approval-parts.tsx';

const LIVE_EVERY_MS = 5000;

const empty = (
  <Empty icon={<IconRubberStamp />} title="Nothing to approve">
    When an automation asks for an approval, it appears here.
  </Empty>
);

function Item({ approval }: { approval: Approval }): ReactNode {
  return (
    <Link className="card link-card" href={`/approvals/${approval.id}`}>
      <Stack gap={4}>
        <Text fw={600} className="wrap">
          {subjectOf(approval)}
        </Text>
        <Text lineClamp={2} className="wrap">
          {approval.message}
        </Text>
        <Standing approval={approval} />
        {approval.obstacles.map((obstacle) => (
          <Text key={obstacle} c="var(--bad)" className="wrap">
            {obstacle}
          </Text>
        ))}
      </Stack>
    </Link>
  );
}

export default function ApprovalsScreen(): ReactNode {
  const { me } = useWorkspace();
  const [which, setWhich] = useState('Open');
  const [whose, setWhose] = useState(me.admin ? "Everyone's" : 'Mine');
  const status = which === 'Open' ? 'open' : undefined;
  const assignee = whose === 'Mine' ? 'me' : undefined;
  const approvals = usePages(
    ['approvals', 'list', status, assignee],
    (page) => api.approvals.list({ query: { status, assignee, ...page } }),
    () => LIVE_EVERY_MS,
  );
  const actions = (
    <>
      <SegmentedControl aria-label="Which" data={['Open', 'All']} value={which} onChange={setWhich} />
      {me.admin && (
        <SegmentedControl
          aria-label="Whose"
          data={['Mine', "Everyone's"]}
          value={whose}
          onChange={setWhose}
        />
      )}
    </>
  );
  return (
    <Page title="Approvals" actions={actions}>
      <Loaded query={approvals} empty={empty}>
        {(items) => (
          <Stack gap="xs">
            {items.map((approval) => (
              <Item key={approval.id} approval={approval} />
            ))}
          </Stack>
        )}
      </Loaded>
      <More query={approvals} />
    </Page>
  );
}
