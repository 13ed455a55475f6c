import { statusOf } from '../../aws/clients.ts';
import type { Services } from '../../core/services.ts';
import { type FileState, stateOf } from '../../model/files/record.ts';
import { Problem } from '../../util/errors.ts';
import { checkDuplicates } from './duplicates.ts';
import { Unreadable } from './findings.ts';
import { mayTeach, teach } from './learning/teach.ts';
import { limits } from './limits.ts';
import { isOnPage } from './names.ts';
import { notesOn } from './notes.ts';
import type { KeptPages } from './pages/kept-pages.ts';
import { readPages } from './pages/read-pages.ts';
import { type Target, targetsOf } from './targets.ts';

/** What follows from a document's values, whoever gave them: its lesson, and whether it is a duplicate. */
export async function followUp(
  services: Services,
  file: FileState,
  targets: Target[],
  kept: KeptPages,
): Promise<FileState> {
  const notes = await notesOn(services, file.id);
  if (await mayTeach(services, file, targets, notes)) await teach(services, file, targets, notes, kept);
  return checkDuplicates(services, file, targets, kept.findings);
}

/** After a person has changed, rejected or confirmed a file's values. */
export async function followCorrection(services: Services, id: string): Promise<void> {
  const record = await services.files.get(id);
  if (!record || record.deletedAt) return;
  const file = stateOf(record);
  const targets = targetsOf(await services.config.current(), file) ?? [];
  if (!targets.some(({ name }) => isOnPage(name))) return;
  const kept = await readPages(services, file, Date.now() + limits.readingMs).catch((error) => {
    // A file that cannot be read teaches nothing, and may still be a duplicate.
    if (error instanceof Unreadable || error instanceof Problem || statusOf(error) === 403) return undefined;
    throw error;
  });
  if (kept) await followUp(services, file, targets, kept);
  else await checkDuplicates(services, file, targets, {});
}
