import { type Partition, partition, type StateKey, singleItem } from '../../../aws/keys.ts';
import type { Approval, Decision, DecisionRecord } from '../../../contract/approvals.ts';
import type { Services } from '../../../core/services.ts';
import type { Cause, FileState } from '../../../model/files/record.ts';
import { AGAIN, retrying } from '../../../util/concurrency.ts';
import { notFound } from '../../../util/errors.ts';
import { nowIso } from '../../../util/time.ts';
import { RUN_KEPT_MS } from '../runs/run.ts';
import type { Scope } from '../text/templates.ts';

export interface Assignee {
  subject: string;
  /** For a user. One who is made later under the same key is someone else. */
  userId?: string;
}

export interface StoredDecision extends Decision {
  userId: string;
  /** The assignees that it was made for. */
  subjects: string[];
  round: number;
  operation: string;
  content?: DecisionRecord['content'];
}

/** A message that is filled in for each reader, with what its template needs of the run. */
export interface Wording {
  template: string;
  scope: Scope;
  /** The fields that the results of earlier steps may stem from. */
  sources: string[];
}

export interface StoredApproval
  extends Pick<
    Approval,
    'id' | 'status' | 'run' | 'automation' | 'need' | 'deadline' | 'overdue' | 'round' | 'reason'
  > {
  createdAt: string;
  closedAt: string | null;
  /** The file as it was at the last asking or decision. */
  file?: FileState;
  /** The fields that the trigger and the filter name. A change to one voids the decisions. */
  watched: string[];
  wording?: Wording;
  assignees: Assignee[];
  /** The assignees as the step gives them, if they follow the file. Reassigning ends that. */
  assigneeTemplates?: string[];
  /** The users who set the run off. They hear of the outcome. */
  starters: { key: string; id: string | undefined }[];
  /** Those of them who may not approve. */
  barred: string[];
  /** Those of every round. */
  decisions: StoredDecision[];
  causes: Cause[];
  /** Grows with each round and each reassignment. */
  asking: number;
  /** How far history and the bus have been told. */
  told: { decisions: number; asking: number; closedAt?: string };
  /** The run has gone on with the outcome. */
  taken?: true;
}

export function approvalKey(id: string): StateKey<StoredApproval> {
  return singleItem('approval', id);
}

/** The ids of approvals by time. */
export const approvalLists = {
  all: partition<string>('approvals'),
  ofFile: (id: string): Partition<string> => partition('approvals', 'file', id),
  assignedTo: (subject: string): Partition<string> => partition('approvals', 'to', subject),
};

export function positionOf({ createdAt, id }: StoredApproval): string {
  return `${createdAt}#${id}`;
}

function expiryOf({ closedAt }: StoredApproval): number | undefined {
  return closedAt === null ? undefined : Date.parse(closedAt) + RUN_KEPT_MS;
}

export function listApproval(services: Services, approval: StoredApproval): Promise<void> {
  const lists = [
    approvalLists.all,
    ...(approval.file ? [approvalLists.ofFile(approval.file.id)] : []),
    ...approval.assignees.map(({ subject }) => approvalLists.assignedTo(subject)),
  ];
  const entry = { value: approval.id, expiresAt: expiryOf(approval) };
  return services.state.putMany(lists.map((list) => ({ key: list.key(positionOf(approval)), ...entry })));
}

export async function findApproval(services: Services, id: string): Promise<StoredApproval | undefined> {
  return (await services.state.get(approvalKey(id)))?.value;
}

export async function approvalsOfFile(services: Services, file: string): Promise<StoredApproval[]> {
  const listed = await services.state.query(approvalLists.ofFile(file));
  const stored = await services.state.getMany(listed.map(({ value }) => approvalKey(value)));
  return stored.flatMap((item) => item?.value ?? []);
}

/** Applies `change` to the latest state, again after a conflict. Returning that same state writes nothing. */
export function changeApproval(
  services: Services,
  id: string,
  change: (current: StoredApproval) => StoredApproval | Promise<StoredApproval>,
): Promise<StoredApproval> {
  return retrying('this approval', async () => {
    const stored = await services.state.get(approvalKey(id));
    if (!stored) throw notFound('such approval');
    const next = await change(stored.value);
    if (next === stored.value) return next;
    return (await services.state.putIf(stored.key, next, stored, { expiresAt: expiryOf(next) }))
      ? next
      : AGAIN;
  });
}

export function closed(
  approval: StoredApproval,
  status: StoredApproval['status'],
  reason: string | null = null,
): StoredApproval {
  return { ...approval, status, reason, closedAt: nowIso() };
}
