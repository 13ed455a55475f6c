import { setImmediate as nextTurn } from 'node:timers/promises';
import type { FieldstoneEvent } from '../events/event.ts';
import { nameOf } from '../files/paths.ts';
import type { FileState } from '../files/record.ts';
import type { Services } from '../services.ts';
import { nowIso } from '../util/time.ts';
import type { Occasion } from './apply.ts';

/** The events of one batch of messages share a call to the bus. */
const gathering = new WeakMap<Services, { events: FieldstoneEvent[]; sent: Promise<void> }>();

function publishTogether(services: Services, event: FieldstoneEvent): Promise<void> {
  let batch = gathering.get(services);
  if (!batch) {
    const events: FieldstoneEvent[] = [];
    const sent = nextTurn().then(() => {
      gathering.delete(services);
      return services.bus.publish(events);
    });
    batch = { events, sent };
    gathering.set(services, batch);
  }
  batch.events.push(event);
  return batch.sent;
}

/** No timer backs this event: until it is published, the message or job that asked for the reading stays. */
export function announceIndexed(
  services: Services,
  file: FileState,
  { id, causes }: Occasion,
): Promise<void> {
  return publishTogether(services, {
    id,
    type: 'file.indexed',
    at: nowIso(),
    source: 'extraction',
    by: null,
    user: null,
    causes,
    file: { ...file, name: nameOf(file.path) },
    changes: {},
  });
}
