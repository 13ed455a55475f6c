import { writeFile } from '../../../core/files/write.ts';
import type { Services } from '../../../core/services.ts';
import { sendAt } from '../../../core/timers.ts';
import { viewerOf } from '../../../model/access/viewer.ts';
import { type Caller, SYSTEM } from '../../../model/files/caller.ts';
import { eventFile } from '../../../model/files/event.ts';
import type { Author } from '../../../model/files/record.ts';
import { derivedId } from '../../../util/ids.ts';
import { nowIso } from '../../../util/time.ts';
import type { Appointment } from '../time/appointments.ts';
import { decisionsOf } from './assignees.ts';
import { presentApproval } from './present.ts';
import { changeApproval, listApproval, type StoredApproval, type StoredDecision } from './store.ts';

type ApprovalEvent = 'approval.opened' | 'approval.decided' | 'approval.overdue';

export async function announce(
  services: Services,
  type: ApprovalEvent,
  approval: StoredApproval,
): Promise<void> {
  const config = await services.config.current();
  const file = approval.file && (await services.files.get(approval.file.id));
  const user = type === 'approval.decided' ? (decisionsOf(approval).at(-1)?.by ?? null) : null;
  // A run on this event may act as that user, and show them what the event holds.
  const reader: Caller = user === null ? SYSTEM : { type: 'user', key: user };
  const { can: _can, ...shown } = await presentApproval(services, viewerOf(config, reader), approval, file);
  await services.bus.publish([
    {
      id: derivedId(approval.id, type, type === 'approval.overdue' ? 0 : approval.asking),
      type,
      at: approval.closedAt ?? nowIso(),
      user,
      causes: approval.causes,
      approval: shown,
      file: file && eventFile(file),
    },
  ]);
}

/** An assignee needs only `read`, so the system writes in their name. */
async function recordInHistory(
  services: Services,
  approval: StoredApproval,
  { by, decision, comment, content, operation }: StoredDecision,
): Promise<void> {
  if (!approval.file || !content || !(await services.files.get(approval.file.id))) return;
  const author: Author = {
    ...{ caller: SYSTEM, source: 'user', by, user: by, causes: approval.causes },
    operation: { id: derivedId(approval.id, operation), durable: true },
  };
  await writeFile(services, {
    id: approval.file.id,
    author,
    includeDeleted: true,
    plan: () => ({
      event: 'approval.decided',
      decision: { approval: approval.id, decision, comment, content },
      silent: true,
    }),
  });
}

async function announceAsking(services: Services, approval: StoredApproval): Promise<void> {
  const { id, deadline, overdue } = approval;
  if (deadline !== null && !overdue) {
    const body: Appointment = { type: 'approval', approval: id };
    await sendAt(services, 'trigger', [{ id, due: Date.parse(deadline), body }]);
  }
  await announce(services, 'approval.opened', approval);
}

/** Tells the lists, the file's history and the bus what they have not heard of an approval. It is safe to repeat. */
export async function tell(services: Services, approval: StoredApproval): Promise<void> {
  const { status, decisions, asking, told } = approval;
  const closedAt = approval.closedAt ?? undefined;
  if (told.decisions === decisions.length && told.asking === asking && told.closedAt === closedAt) return;

  await listApproval(services, approval);
  for (const decision of decisions.slice(told.decisions)) await recordInHistory(services, approval, decision);
  if (status === 'open' && told.asking < asking) await announceAsking(services, approval);
  if (status === 'approved' || status === 'rejected') await announce(services, 'approval.decided', approval);
  await changeApproval(services, approval.id, (current) => ({
    ...current,
    told: { decisions: decisions.length, asking, closedAt },
  }));
}
