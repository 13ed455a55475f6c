import type { Services } from '../../../core/services.ts';
import type { FieldstoneEvent } from '../../../model/files/event.ts';
import type { FileState } from '../../../model/files/record.ts';
import { type StoredRun, stepAt, stepIdOf } from '../runs/run.ts';
import { queueRuns } from '../runs/store.ts';
import { announce, tell } from './announce.ts';
import { caughtUpWith, isPending } from './changes.ts';
import { approvalsOfFile, changeApproval, closed, findApproval, type StoredApproval } from './store.ts';

const CHANGES = /^(file|folder)\.(uploaded|crawled|copied|moved|deleted|fields_changed)$/;

export function fileOf(services: Services, { file }: StoredApproval): Promise<FileState | undefined> {
  return file ? services.files.get(file.id) : Promise.resolve(undefined);
}

/** The run's step tells others what has happened to its approval, and takes the outcome. */
export function wakeRunOf(services: Services, { run }: StoredApproval): Promise<void> {
  return queueRuns(services, [{ run, wake: null }]);
}

/** Voids or withdraws the approvals of a file that has changed. */
export async function followApprovals(services: Services, { type, file }: FieldstoneEvent): Promise<void> {
  if (!file || file.version === 1 || !CHANGES.test(type)) return;
  const { name: _name, ...state } = file;
  for (const found of await approvalsOfFile(services, file.id)) {
    const approval = isPending(found)
      ? await changeApproval(services, found.id, (current) => caughtUpWith(services, current, state))
      : found;
    const { asking, told, closedAt } = approval;
    const hasNews = told.asking < asking || (told.closedAt ?? null) !== closedAt;
    if (hasNews) await wakeRunOf(services, approval);
  }
}

/** Withdraws the approval that a stopped run was waiting for, if there is one. */
export async function withdrawApprovalOf(services: Services, run: StoredRun): Promise<void> {
  if (run.status !== 'stopped' || stepAt(run)?.type !== 'approval') return;
  const id = stepIdOf(run);
  if (!(await findApproval(services, id))) return;
  const approval = await changeApproval(services, id, (current) =>
    current.status === 'open' ? closed(current, 'withdrawn', 'Its run was cancelled.') : current,
  );
  await tell(services, approval);
}

export async function markApprovalOverdue(services: Services, id: string): Promise<void> {
  if (!(await findApproval(services, id))) return;
  const approval = await changeApproval(services, id, (current) =>
    current.status === 'open' && !current.overdue ? { ...current, overdue: true } : current,
  );
  if (approval.status === 'open') await announce(services, 'approval.overdue', approval);
}
