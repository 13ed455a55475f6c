import type { Services } from '../../core/services.ts';
import type { FileRecord } from '../../model/files/record.ts';
import { isLearnable } from './names.ts';
import { targetsOf } from './targets.ts';

/** Has the extract function look at what people have done to these files' values. */
export function announceCorrections(services: Services, files: string[]): Promise<void> {
  return services.queues.send(
    'extract',
    [...new Set(files)].map((corrected) => ({ body: { corrected } })),
  );
}

/** Runs in the relay, so that only the few changes that matter start the large extract function. */
export async function noticeCorrections(services: Services, records: FileRecord[]): Promise<void> {
  const edited = records.filter(
    ({ kind, change }) =>
      kind === 'file' &&
      change.event === 'file.fields_changed' &&
      change.source !== 'extraction' &&
      Object.keys(change.previous).length > 0,
  );
  if (edited.length === 0) return;
  const config = await services.config.current();
  const corrected = edited.filter((record) =>
    targetsOf(config, record)?.some(({ name, field }) => {
      const matters =
        record.change.source === 'user'
          ? isLearnable(name)
          : name === 'invoice.seller' || name === 'invoice.number';
      return matters && Object.hasOwn(record.change.previous, field.key);
    }),
  );
  if (corrected.length > 0)
    await announceCorrections(
      services,
      corrected.map(({ id }) => id),
    );
}
