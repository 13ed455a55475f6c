import type { Extracted } from '../../contract/backup.ts';
import type { Services } from '../../core/services.ts';
import type { FileState } from '../../model/files/record.ts';
import { contentId, notesKey, suggestedFiles } from './notes.ts';
import { keptText, storeText } from './texts.ts';

/** What a backup must carry for search by content, open suggestions and past rejections to come back. */
export async function extractedFrom(services: Services, file: FileState): Promise<Extracted | undefined> {
  if (file.kind !== 'file' || file.deletedAt) return undefined;
  const [kept, stored] = await Promise.all([
    keptText(services, file.id),
    services.state.get(notesKey(file.id)),
  ]);
  const text = kept?.content === contentId(file) ? kept.text : undefined;
  if (text === undefined && !stored) return undefined;
  return { text, notes: stored?.value as Extracted['notes'] };
}

/** Nothing is read again, so no value changes and no event fires. */
export async function restoreExtracted(
  services: Services,
  id: string,
  { text, notes }: Extracted,
): Promise<void> {
  const file = await services.files.get(id);
  if (!file || file.deletedAt) return;
  if (text) await storeText(services, file, text);
  if (!notes) return;
  await services.state.put(notesKey(id), notes);
  if (notes.suggestions.length > 0) await services.state.put(suggestedFiles.key(id), true);
}
