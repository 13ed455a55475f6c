import { Button, Group, MultiSelect, Stack, Text, Textarea } from '@mantine/core';
import { useMutation } from '@tanstack/react-query';
import { type ReactNode, useState } from 'react';
import type { Approval, Decision } from '../../../shared/contract/approvals.ts';
import { api } from '../api/client.ts';
import { usePeople } from '../api/people.ts';
import { refresh, tell } from '../api/queries.ts';
import { including } from '../model/fields.ts';
import { FormDialog } from '../ui/dialog.tsx';
import { Refusal } from '../ui/notice.tsx';

export function DecisionForm({ approval: { id, round, can } }: { approval: Approval }): ReactNode {
  const [comment, setComment] = useState('');
  const decide = useMutation({
    mutationFn: (decision: Decision['decision']) =>
      api.approvals.decide({ params: { id }, body: { decision, comment, round } }),
    onSuccess: (_approval, decision) =>
      tell(decision === 'approve' ? 'You approved it.' : 'You rejected it.'),
    onSettled: () => refresh('approvals', 'files'),
  });
  const pressed = decide.isPending ? decide.variables : undefined;
  return (
    <Stack gap="xs">
      <Textarea
        label="Comment"
        description="Optional. It goes into the file's history."
        autosize
        minRows={2}
        maxLength={4000}
        value={comment}
        onChange={({ target }) => setComment(target.value)}
      />
      <Refusal error={decide.error} />
      {!can.approve && <Text c="dimmed">You set this off, so someone else must approve it.</Text>}
      <Group grow gap="xs">
        <Button
          size="md"
          variant="default"
          disabled={decide.isPending}
          loading={pressed === 'reject'}
          onClick={() => decide.mutate('reject')}
        >
          Reject
        </Button>
        <Button
          size="md"
          disabled={!can.approve || decide.isPending}
          loading={pressed === 'approve'}
          onClick={() => decide.mutate('approve')}
        >
          Approve
        </Button>
      </Group>
    </Stack>
  );
}

export function ReassignDialog({ approval }: { approval: Approval }): ReactNode {
  const [assignees, setAssignees] = useState(approval.assignees);
  const people = [...usePeople()].map(([value, name]) => ({
    value,
    label: value.startsWith('group:') ? `${name} (group)` : name,
  }));
  return (
    <FormDialog
      title="Reassign the approval"
      action="Reassign"
      changes={['approvals']}
      disabled={assignees.length === 0}
      onSubmit={() => api.approvals.reassign({ params: { id: approval.id }, body: { assignees } })}
    >
      <MultiSelect
        label="Assignees"
        description="Those who stay keep their decisions."
        searchable
        data={including(people, assignees)}
        value={assignees}
        onChange={setAssignees}
      />
    </FormDialog>
  );
}
