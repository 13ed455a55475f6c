import type { Services } from '../../../core/services.ts';
import type { FileState } from '../../../model/files/record.ts';
import { readAsDocument } from '../extractors/documents.ts';
import { roomOf } from '../memory.ts';
import { openSource } from '../open-source.ts';
import { templates } from '../templates.ts';
import { type KeptPages, keepPages, keptPages } from './kept-pages.ts';

/** The kept pages of a file, which is read now if there are none. Throws `Unreadable` if the file is at fault. */
export async function readPages(services: Services, file: FileState, deadline: number): Promise<KeptPages> {
  const kept = await keptPages(services, file);
  if (kept) return kept;
  const invoice = { templates: (await services.config.current()).all(templates) };
  const bounds = { deadline, room: roomOf(services.environment) };
  const { pages = [], findings } = await readAsDocument(
    await openSource(services, file),
    { invoice },
    bounds,
  );
  return keepPages(services, file, pages, findings);
}
