import type { Partition } from '../../../aws/keys.ts';
import type { Approval, ApprovalQuery } from '../../../contract/approvals.ts';
import type { Services } from '../../../core/services.ts';
import type { Viewer } from '../../../model/access/viewer.ts';
import type { FileState } from '../../../model/files/record.ts';
import { mapConcurrently } from '../../../util/concurrency.ts';
import { notFound } from '../../../util/errors.ts';
import type { Page } from '../../../util/pages.ts';
import { pageThrough } from '../lists.ts';
import { standsFor } from './assignees.ts';
import { caughtUpWith } from './changes.ts';
import { fileOf, wakeRunOf } from './lifecycle.ts';
import { presentApproval } from './present.ts';
import {
  approvalKey,
  approvalLists,
  changeApproval,
  findApproval,
  positionOf,
  type StoredApproval,
} from './store.ts';

function isAssigned(viewer: Viewer, { assignees }: StoredApproval): boolean {
  return assignees.some((assignee) => standsFor(viewer, assignee));
}

/** `file` is the approval's file as it is now: where it was when the run asked does not count. */
function maySeeApproval(viewer: Viewer, approval: StoredApproval, file: FileState | undefined): boolean {
  const mayRead = !approval.file || (file !== undefined && !file.ignored && viewer.has('read', file));
  return viewer.admin || (isAssigned(viewer, approval) && mayRead);
}

export async function readApproval(
  services: Services,
  viewer: Viewer,
  id: string,
): Promise<{ approval: StoredApproval; file: FileState | undefined }> {
  const approval = await findApproval(services, id);
  const file = approval && (await fileOf(services, approval));
  if (!approval || !maySeeApproval(viewer, approval, file)) throw notFound('such approval');
  return { approval, file };
}

/** A change whose event is still on its way counts already, so that nobody is shown a void decision. */
export async function upToDate(
  services: Services,
  approval: StoredApproval,
  file: FileState | undefined,
): Promise<StoredApproval> {
  if ((await caughtUpWith(services, approval, file)) === approval) return approval;
  const changed = await changeApproval(services, approval.id, (current) =>
    caughtUpWith(services, current, file),
  );
  await wakeRunOf(services, changed);
  return changed;
}

export async function getApproval(services: Services, viewer: Viewer, id: string): Promise<Approval> {
  const { approval, file } = await readApproval(services, viewer, id);
  return presentApproval(services, viewer, await upToDate(services, approval, file), file);
}

function listsFor(viewer: Viewer, { file, assignee }: ApprovalQuery): Partition<string>[] {
  if (file !== undefined) return [approvalLists.ofFile(file)];
  return viewer.admin && !assignee ? [approvalLists.all] : [...viewer.subjects].map(approvalLists.assignedTo);
}

export async function listApprovals(
  services: Services,
  viewer: Viewer,
  query: ApprovalQuery,
): Promise<Page<Approval>> {
  const isWanted = (approval: StoredApproval): boolean =>
    (query.status ?? approval.status) === approval.status &&
    ((viewer.admin && !query.assignee) || isAssigned(viewer, approval));
  const files = new Map<string, FileState>();
  const fileNow = ({ file }: StoredApproval): FileState | undefined => file && files.get(file.id);

  const page = await pageThrough(services, query, {
    lists: listsFor(viewer, query),
    keyOf: approvalKey,
    positionOf,
    async prepare(approvals) {
      const ids = approvals.filter(isWanted).flatMap(({ file }) => file?.id ?? []);
      for (const [id, file] of await services.files.getMany(ids)) files.set(id, file);
    },
    keep: (approval) => isWanted(approval) && maySeeApproval(viewer, approval, fileNow(approval)),
  });
  const latest = await mapConcurrently(page.items, 8, (item) => upToDate(services, item, fileNow(item)));
  const items = await mapConcurrently(latest.filter(isWanted), 8, (approval) =>
    presentApproval(services, viewer, approval, fileNow(approval)),
  );
  return { ...page, items };
}
