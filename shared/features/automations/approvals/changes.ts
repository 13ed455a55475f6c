import { presentFile } from '../../../core/files/present.ts';
import type { Services } from '../../../core/services.ts';
import { viewerOf } from '../../../model/access/viewer.ts';
import { differingFields } from '../../../model/changes/plan.ts';
import { SYSTEM } from '../../../model/files/caller.ts';
import { haveSameBytes } from '../../../model/files/content.ts';
import { type FileRecord, type FileState, stateOf } from '../../../model/files/record.ts';
import { Problem } from '../../../util/errors.ts';
import { resolveAssignees } from './assignees.ts';
import { type Assignee, closed, type StoredApproval } from './store.ts';

export const FILE_DELETED = 'The file was deleted.';

/** Whether a decision on one state of a file says nothing about the other. */
export function differs(watched: string[], earlier: FileState, later: FileState): boolean {
  const isReplaced = earlier.kind === 'file' && !haveSameBytes(earlier, later);
  return isReplaced || differingFields(earlier, later).some((key) => watched.includes(key));
}

/** If the file names nobody any more, those who were asked before are asked again. */
async function assigneesNow(
  services: Services,
  { assignees, assigneeTemplates, need }: StoredApproval,
  file: FileState,
): Promise<Assignee[]> {
  if (!assigneeTemplates) return assignees;
  const config = await services.config.current();
  const scope = { file: await presentFile(services, viewerOf(config, SYSTEM), file) };
  try {
    // One who was asked before stays that very user, and does not become a namesake.
    return resolveAssignees(config, assigneeTemplates, need, scope).map(
      (named) => assignees.find(({ subject }) => subject === named.subject) ?? named,
    );
  } catch (error) {
    if (error instanceof Problem) return assignees;
    throw error;
  }
}

/** An approval whose run has not yet gone on is still about the file, even if it has been approved. */
export function isPending({ status, taken }: StoredApproval): boolean {
  return status === 'open' || (status === 'approved' && !taken);
}

/** What becomes of an approval once its file is in this state. A state older than it knows changes nothing. */
export async function caughtUpWith(
  services: Services,
  approval: StoredApproval,
  file: FileState | undefined,
): Promise<StoredApproval> {
  const known = approval.file;
  if (!known || !isPending(approval) || (file && file.version <= known.version)) return approval;
  if (!file || file.deletedAt) return closed(approval, 'withdrawn', FILE_DELETED);
  if (!differs(approval.watched, known, file)) return approval;
  return {
    ...approval,
    ...{ status: 'open', closedAt: null, round: approval.round + 1, asking: approval.asking + 1 },
    file: stateOf(file as FileRecord),
    assignees: await assigneesNow(services, approval, file),
  };
}
