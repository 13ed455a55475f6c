import type { Approval, Decision } from '../../../contract/approvals.ts';
import type { Services } from '../../../core/services.ts';
import type { Viewer } from '../../../model/access/viewer.ts';
import type { FileState } from '../../../model/files/record.ts';
import { decisionsOf, obstaclesOf, standsFor, undecided } from './assignees.ts';
import type { StoredApproval } from './store.ts';
import { messageFor } from './wording.ts';

export function presentDecisions(approval: StoredApproval): Decision[] {
  return decisionsOf(approval).map(({ by, decision, comment, at }) => ({ by, decision, comment, at }));
}

/** `file` is the approval's file as it is now. */
export async function presentApproval(
  services: Services,
  viewer: Viewer,
  approval: StoredApproval,
  file: FileState | undefined,
): Promise<Approval> {
  const { id, status, run, automation, need, deadline, overdue, round, reason, createdAt, closedAt } =
    approval;
  const isOpen = status === 'open';
  const waitingFor = isOpen ? undecided(approval) : [];
  const mayDecide = waitingFor.some((assignee) => standsFor(viewer, assignee));
  return {
    ...{ id, status, file: approval.file?.id ?? null, share: file?.share ?? null, path: file?.path ?? null },
    ...{ run, automation, need, deadline, overdue, round, reason, createdAt, closedAt },
    // Once it is closed, the message stays as it was decided on.
    message: await messageFor(services, viewer, approval.wording, isOpen ? file : approval.file),
    assignees: approval.assignees.map(({ subject }) => subject),
    waitingFor: waitingFor.map(({ subject }) => subject),
    decisions: presentDecisions(approval),
    can: { approve: mayDecide && !approval.barred.includes(viewer.user ?? ''), reject: mayDecide },
    obstacles: isOpen && viewer.admin ? obstaclesOf(viewer.config, approval, file) : [],
  };
}
