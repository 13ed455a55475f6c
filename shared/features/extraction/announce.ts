import type { Services } from '../../core/services.ts';
import { eventFile } from '../../model/files/event.ts';
import type { FileState } from '../../model/files/record.ts';
import { nowIso } from '../../util/time.ts';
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
