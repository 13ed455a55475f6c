import { statusOf } from '../../aws/clients.ts';
import type { Services } from '../../core/services.ts';
import type { FileState } from '../../model/files/record.ts';
import { indexWords, keptTextKey } from '../search/word-index.ts';
import { contentId } from './notes.ts';
import { askExtract } from './requests.ts';

interface KeptText {
  content: string;
  text: string;
}

export async function keptText(services: Services, file: string): Promise<KeptText | undefined> {
  try {
    return JSON.parse((await services.data.read(keptTextKey(file))).toString());
  } catch (error) {
    if (statusOf(error) === 404) return undefined;
    throw error;
  }
}

function keepText(services: Services, file: FileState, text: string): Promise<void> {
  return services.data.put(
    keptTextKey(file.id),
    JSON.stringify({ content: contentId(file), text } satisfies KeptText),
  );
}

function dropText(services: Services, file: string): Promise<void> {
  return services.data.delete(keptTextKey(file));
}

/** The words go first, so that the text is still there to tell a retry that work is left. */
export async function storeText(
  services: Services,
  file: FileState,
  text: string | undefined,
): Promise<void> {
  const kept = await keptText(services, file.id);
  if (text) {
    if (kept?.text !== text) await indexWords(services, file, text);
    if (kept?.text !== text || kept.content !== contentId(file)) await keepText(services, file, text);
  } else if (kept) {
    await indexWords(services, file, '');
    await dropText(services, file.id);
  }
}

/**
 * The text of a file that the caller may read: the kept text, or else what reading it now yields.
 * It is empty for a file that has none. An unreadable file is refused with the cause.
 */
export async function readText(services: Services, file: FileState): Promise<string> {
  const kept = await keptText(services, file.id);
  return kept?.content === contentId(file) ? kept.text : askExtract(services, 'text', { file: file.id });
}
