import { presentFile } from '../../../core/files/present.ts';
import type { Services } from '../../../core/services.ts';
import type { Viewer } from '../../../model/access/viewer.ts';
import type { FileState } from '../../../model/files/record.ts';
import { Problem } from '../../../util/errors.ts';
import { scopeForReader } from '../text/reader-scope.ts';
import { isTemplate, renderText, type Scope } from '../text/templates.ts';
import type { Wording } from './store.ts';

const MAX_MESSAGE_CHARACTERS = 4000;

/** Keeps only what the template names, since results can be large. The file is read anew each time. */
export function wordingOf(template: string, { file: _file, ...scope }: Scope, sources: string[]): Wording {
  const named = Object.entries(scope).filter(([name]) => name === 'run' || template.includes(name));
  return { template, scope: Object.fromEntries(named), sources };
}

export async function messageFor(
  services: Services,
  reader: Viewer,
  wording: Wording | undefined,
  file: FileState | undefined,
): Promise<string | null> {
  if (!wording) return null;
  const { template, scope, sources } = wording;
  if (!isTemplate(template)) return template;
  const shown = file ? await presentFile(services, reader, file) : null;
  try {
    const text = renderText(template, { ...scopeForReader(reader, scope, sources), file: shown });
    return text.slice(0, MAX_MESSAGE_CHARACTERS).toWellFormed();
  } catch (error) {
    // It worked when the step ran. A value that breaks it later must not take the approval from its list.
    if (error instanceof Problem) return 'The message cannot be filled in with the values as they are now.';
    throw error;
  }
}
