import type { Approval, DecisionRecord, DecisionRequest } from '../../../contract/approvals.ts';
import type { Services } from '../../../core/services.ts';
import type { Viewer } from '../../../model/access/viewer.ts';
import { users } from '../../../model/config/people.ts';
import { type FileRecord, type FileState, type Operation, stateOf } from '../../../model/files/record.ts';
import { forbidden, invalid, Problem } from '../../../util/errors.ts';
import { nowIso } from '../../../util/time.ts';
import { reconcile } from '../../ingest/reconcile/reconcile.ts';
import { requireShare } from '../../objects/shares.ts';
import { faultsFrom } from '../faults.ts';
import { withBackstop } from '../runs/control.ts';
import { tell } from './announce.ts';
import { assigneeFor, outcomeOf, standsFor, undecided } from './assignees.ts';
import { fileOf, wakeRunOf } from './lifecycle.ts';
import { presentApproval } from './present.ts';
import { readApproval, upToDate } from './read.ts';
import { changeApproval, closed, type StoredApproval, type StoredDecision } from './store.ts';

function requireOpen({ status, reason }: StoredApproval): void {
  if (status === 'withdrawn') throw new Problem(409, 'withdrawn', `This approval is withdrawn. ${reason}`);
  if (status !== 'open') throw new Problem(409, 'already_decided', `This approval is ${status} already.`);
}

function settled(approval: StoredApproval): StoredApproval {
  const outcome = outcomeOf(approval);
  return outcome === 'open' ? approval : closed(approval, outcome);
}

/** The assignees that a decision by this viewer counts for. */
function subjectsDecidedBy(
  viewer: Viewer,
  approval: StoredApproval,
  { decision }: DecisionRequest,
): string[] {
  if (!approval.assignees.some((assignee) => standsFor(viewer, assignee)))
    throw forbidden('Only an assignee can decide. An admin can reassign the approval.');
  if (decision === 'approve' && approval.barred.includes(viewer.user ?? '')) {
    const detail = 'You set this run off, so someone else must approve it. The step does not have allowSelf.';
    throw new Problem(403, 'own_run', detail);
  }
  const open = undecided(approval).filter((assignee) => standsFor(viewer, assignee));
  if (open.length === 0)
    throw new Problem(409, 'already_decided', 'You, or a member of your group, have decided already.');
  return open.map(({ subject }) => subject);
}

function contentOf({ version, size, modifiedAt, etag, objectVersion }: FileState): DecisionRecord['content'] {
  return { version, size, modifiedAt, etag, versionId: objectVersion };
}

/** Stores a change, tells of it and wakes the run. Should this function die in between, a timer wakes the run. */
function changeAndWake(
  services: Services,
  { id, run }: StoredApproval,
  change: (current: StoredApproval) => StoredApproval,
): Promise<StoredApproval> {
  return withBackstop(
    services,
    [run],
    async () => {
      const approval = await changeApproval(services, id, change);
      await tell(services, approval);
      await wakeRunOf(services, approval);
      return approval;
    },
    { wake: null },
  );
}

/** The bucket may hold new content whose event is still on its way. */
async function takeInContent(services: Services, viewer: Viewer, file: FileState | undefined): Promise<void> {
  if (file?.kind !== 'file' || file.deletedAt) return;
  await reconcile(services, requireShare(services, viewer.config, file.share), file.path);
}

export async function decide(
  services: Services,
  viewer: Viewer,
  id: string,
  request: DecisionRequest,
  operation: Operation,
): Promise<Approval> {
  const seen = await readApproval(services, viewer, id);
  const round = request.round ?? seen.approval.round;
  if (seen.approval.status === 'open') await takeInContent(services, viewer, seen.file);
  const file = await fileOf(services, seen.approval);
  await upToDate(services, seen.approval, file);

  const approval = await changeAndWake(services, seen.approval, (current) => {
    if (current.decisions.some((earlier) => earlier.operation === operation.id)) return current;
    requireOpen(current);
    const subjects = subjectsDecidedBy(viewer, current, request);
    if (current.round !== round)
      throw new Problem(409, 'asked_again', 'The file has changed. Look at it again, and then decide.');
    const by = viewer.user ?? '';
    const decision: StoredDecision = {
      ...{ by, decision: request.decision, comment: request.comment?.trim() || null, at: nowIso() },
      ...{ userId: viewer.config.find(users, by)?.id ?? '', subjects, round, operation: operation.id },
      content: file && contentOf(file),
    };
    const decidedOn = file && stateOf(file as FileRecord);
    return settled({ ...current, file: decidedOn, decisions: [...current.decisions, decision] });
  });
  return presentApproval(services, viewer, approval, file);
}

export async function reassign(
  services: Services,
  viewer: Viewer,
  id: string,
  subjects: string[],
): Promise<Approval> {
  const { approval: found, file } = await readApproval(services, viewer, id);
  const faults = subjects.flatMap((subject) =>
    faultsFrom('assignees', () => assigneeFor(viewer.config, subject)),
  );
  if (faults.length > 0) throw invalid('invalid_assignees', faults);
  const assignees = [...new Set(subjects)].map((subject) => assigneeFor(viewer.config, subject));

  const approval = await changeAndWake(services, await upToDate(services, found, file), (current) => {
    requireOpen(current);
    return settled({ ...current, assignees, assigneeTemplates: undefined, asking: current.asking + 1 });
  });
  return presentApproval(services, viewer, approval, file);
}
