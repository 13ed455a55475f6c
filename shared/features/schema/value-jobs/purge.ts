import { writeFile } from '../../../core/files/write.ts';
import type { JobType } from '../../../core/jobs/job.ts';
import type { Services } from '../../../core/services.ts';
import { authorOf } from '../../../model/files/record.ts';
import { liveSchema } from '../../../model/schema/catalog.ts';
import { own } from '../../../util/collections.ts';
import { mapConcurrently } from '../../../util/concurrency.ts';
import { derivedId } from '../../../util/ids.ts';
import { nowIso } from '../../../util/time.ts';
import { requirePurgeable } from './checks.ts';

const SCAN_PAGE = 500;

/** Goes by the table and not by search, so that it also reaches deleted and ignored files, which may come back. */
export const purgeJob: JobType<{ key: string }, { after: string; purged: number }> = {
  async advance({ services, viewer, id, input: { key }, checkpoint, progress }) {
    // Restoring the field stops the job, with the values that are left.
    requirePurgeable(await services.config.latest(), key);
    const { records, next } = await services.files.scan(checkpoint?.after, SCAN_PAGE);
    const holders = records.filter(({ fields }) => own(fields, key) !== undefined);
    await mapConcurrently(holders, 8, (file) =>
      writeFile(services, {
        id: file.id,
        author: authorOf(viewer.caller, { id: derivedId(id, file.id), durable: false }),
        includeDeleted: true,
        plan: () => ({ accepted: { [key]: null }, silent: true }),
      }),
    );

    const purged = (checkpoint?.purged ?? 0) + holders.length;
    const done = { done: progress.done + records.length, total: null };
    if (next !== undefined) return { checkpoint: { after: next, purged }, progress: done };
    await forgetField(services, viewer.user, key);
    return { result: { purged }, progress: done };
  },
};

/** From here on the key is free for a field of any type. */
function forgetField(services: Services, user: string | null, key: string): Promise<void> {
  return services.config.change(user, (edit) => {
    requirePurgeable(edit, key);
    const schema = edit.get(liveSchema);
    edit.set(liveSchema, {
      ...schema,
      deletedFields: schema.deletedFields.filter((field) => field.key !== key),
      purgedAt: { ...schema.purgedAt, [key]: nowIso() },
      partTypes: Object.fromEntries(
        Object.entries(schema.partTypes).filter(([part]) => !part.startsWith(`${key}.`)),
      ),
    });
  });
}
