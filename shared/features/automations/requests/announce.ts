import type { Services } from '../../../core/services.ts';
import { eventFile, type FieldstoneEvent } from '../../../model/files/event.ts';
import { derivedId } from '../../../util/ids.ts';
import { nowIso } from '../../../util/time.ts';
import { presentRequest, type StoredRequest } from './store.ts';

type RequestEvent = 'request.opened' | 'request.fulfilled' | 'request.overdue';

export async function announce(
  services: Services,
  type: RequestEvent,
  request: StoredRequest,
  cause?: FieldstoneEvent,
): Promise<void> {
  const file = cause?.file ?? (request.file === null ? undefined : await services.files.get(request.file));
  await services.bus.publish([
    {
      id: derivedId(request.id, request.createdAt, type),
      type,
      at: request.fulfilledAt ?? (type === 'request.opened' ? request.createdAt : nowIso()),
      user: cause?.user ?? null,
      causes: cause?.causes ?? request.causes,
      request: presentRequest(request),
      file: file && eventFile(file),
    },
  ]);
}
