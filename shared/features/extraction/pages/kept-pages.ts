import { statusOf } from '../../../aws/clients.ts';
import type { Services } from '../../../core/services.ts';
import type { FileState } from '../../../model/files/record.ts';
import { TEXTS_PREFIX } from '../../search/topology.ts';
import type { Findings } from '../findings.ts';
import { contentId } from '../notes.ts';
import type { Page } from '../text/layout.ts';

/** What reading made of a document, kept so that review and learning need no second OCR. */
export interface KeptPages {
  content: string;
  pages: Page[];
  /** The names under `invoice.`, as the document alone gives them. */
  findings: Findings;
}

function keyOf(file: string): string {
  return `${TEXTS_PREFIX}pages/${file}`;
}

/** Nothing if those that are kept are of earlier content. */
export async function keptPages(services: Services, file: FileState): Promise<KeptPages | undefined> {
  try {
    const kept: KeptPages = JSON.parse((await services.data.read(keyOf(file.id))).toString());
    return kept.content === contentId(file) ? kept : undefined;
  } catch (error) {
    if (statusOf(error) === 404) return undefined;
    throw error;
  }
}

export async function keepPages(
  services: Services,
  file: FileState,
  pages: Page[],
  all: Findings,
): Promise<KeptPages> {
  const findings = Object.fromEntries(Object.entries(all).filter(([name]) => /^invoice\.\w+$/.test(name)));
  const kept = { content: contentId(file), pages, findings };
  await services.data.put(keyOf(file.id), JSON.stringify(kept));
  return kept;
}

export function dropPages(services: Services, file: string): Promise<void> {
  return services.data.delete(keyOf(file));
}
