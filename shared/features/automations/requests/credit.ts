import type { FileRequest } from '../../../contract/requests.ts';
import type { Services } from '../../../core/services.ts';
import { viewerOf } from '../../../model/access/viewer.ts';
import type { FieldstoneEvent } from '../../../model/files/event.ts';
import { runKey } from '../runs/run.ts';
import type { StoredRequest } from './store.ts';

async function wasSetOffBy(
  services: Services,
  assignee: string,
  { causes }: FieldstoneEvent,
): Promise<boolean> {
  const config = await services.config.current();
  const runs = await services.state.getMany(causes.map(({ run }) => runKey(run)));
  return runs.some((run) => {
    const key = run?.value.trigger.user;
    return key && viewerOf(config, { type: 'user', key }).subjects.has(assignee);
  });
}

/**
 * Who met a request. It is moot if the automation that asked went on to do the thing itself, or if any
 * automation took the file away without the assignee having a hand in it.
 */
export async function creditFor(
  services: Services,
  request: StoredRequest,
  event: FieldstoneEvent,
): Promise<{ closedBy: FileRequest['closedBy']; moot?: true }> {
  if (event.source !== 'automation') return { closedBy: { user: event.user, automation: null } };
  const automation = event.causes.at(-1)?.automation ?? null;
  const isMoot =
    automation === request.automation ||
    (request.type === 'move' && !(await wasSetOffBy(services, request.assignee, event)));
  return { closedBy: { user: null, automation }, moot: isMoot || undefined };
}
