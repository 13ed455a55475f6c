import type { Extracted } from '../../contract/backup.ts';
import type { Services } from '../../core/services.ts';
import type { FileState } from '../../model/files/record.ts';
import { DUPLICATE } from './flags.ts';
import { changeLessons, lessons } from './learning/store.ts';
import { contentId, notesKey, suggestedFiles, unconfirmedFiles } from './notes.ts';
import { hasDoubts } from './suggestions.ts';
import { keptText, storeText } from './texts.ts';
import { listUnder } from './twins.ts';

/** What a backup must carry for search by content, reviews, and what was learned to come back. */
export async function extractedFrom(services: Services, file: FileState): Promise<Extracted | undefined> {
  if (file.kind !== 'file') return undefined;
  const [kept, notes, lesson, unconfirmed] = await Promise.all([
    file.deletedAt ? undefined : keptText(services, file.id),
    services.state.get(notesKey(file.id)),
    services.state.get(lessons.key(file.id)),
    services.state.get(unconfirmedFiles.key(file.id)),
  ]);
  const text = kept?.content === contentId(file) ? kept.text : undefined;
  if (file.deletedAt) return lesson && { lesson: lesson.value };
  if (text === undefined && !notes && !lesson) return undefined;
  return {
    text,
    notes: notes?.value as Extracted['notes'],
    lesson: lesson?.value,
    isUnconfirmed: unconfirmed?.value,
  };
}

/** Nothing is read again, so no value changes and no event fires. */
export async function restoreExtracted(
  services: Services,
  id: string,
  { text, notes, lesson, isUnconfirmed }: Extracted,
): Promise<void> {
  if (lesson) await changeLessons(services, [{ ...lesson, file: id }], []);
  const file = await services.files.get(id);
  if (!file || file.deletedAt) return;
  if (text) await storeText(services, file, text);
  if (isUnconfirmed) await services.state.put(unconfirmedFiles.key(id), true);
  if (hasDoubts(file)) await services.state.put(suggestedFiles.key(id), true);
  if (!notes) return;
  await services.state.put(notesKey(id), notes);
  if (notes.identity)
    await listUnder(services, notes.identity, id, {
      isFirst: !file.flags?.some(({ code }) => code === DUPLICATE),
    });
}
