import { eventFile } from '../events/event.ts';
import type { FileState } from '../files/record.ts';
import type { Services } from '../services.ts';
import { nowIso } from '../util/time.ts';
import type { Occasion } from './apply.ts';

/** No timer backs this event: until it is published, the message or job that asked for the reading stays. */
export function announceIndexed(
  services: Services,
  file: FileState,
  { id, causes }: Occasion,
): Promise<void> {
  return services.bus.publish([
    {
      id,
      type: 'file.indexed',
      at: nowIso(),
      source: 'extraction',
      by: null,
      user: null,
      causes,
      file: eventFile(file),
      changes: {},
    },
  ]);
}
