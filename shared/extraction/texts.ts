import { statusOf } from '../aws/clients.ts';
import { dataPrefixes } from '../aws/keys.ts';
import type { FileState } from '../files/record.ts';
import type { Services } from '../services.ts';
import { contentId } from './notes.ts';
import { askExtract } from './requests.ts';

interface KeptText {
  content: string;
  text: string;
}

function keyOf(file: string): string {
  return `${dataPrefixes.texts}files/${file}`;
}

export async function keptText(services: Services, file: string): Promise<KeptText | undefined> {
  try {
    return JSON.parse((await services.data.read(keyOf(file))).toString());
  } catch (error) {
    if (statusOf(error) === 404) return undefined;
    throw error;
  }
}

export function keepText(services: Services, file: FileState, text: string): Promise<void> {
  return services.data.put(
    keyOf(file.id),
    JSON.stringify({ content: contentId(file), text } satisfies KeptText),
  );
}

export function dropText(services: Services, file: string): Promise<void> {
  return services.data.delete(keyOf(file));
}

/**
 * The text of a file that the caller may read: the kept text, or else what reading it now yields.
 * It is empty for a file that has none. An unreadable file is refused with the cause.
 */
export async function readText(services: Services, file: FileState): Promise<string> {
  const kept = await keptText(services, file.id);
  return kept?.content === contentId(file) ? kept.text : askExtract(services, 'text', { file: file.id });
}
