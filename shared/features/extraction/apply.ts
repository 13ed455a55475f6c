import { writeFile } from '../../core/files/write.ts';
import type { Services } from '../../core/services.ts';
import { SYSTEM } from '../../model/files/caller.ts';
import type { Author, Cause, FileState } from '../../model/files/record.ts';
import { own, without } from '../../util/collections.ts';
import { Problem } from '../../util/errors.ts';
import { decideOutcome, type Outcome } from './decide.ts';
import type { Harvest } from './extractors/index.ts';
import { isDoubt } from './flags.ts';
import { changeNotes, contentId, type Notes, suggestedFiles, valueId } from './notes.ts';
import type { Target } from './targets.ts';

/** Why a file is read. The same id takes effect once. */
export interface Occasion {
  id: string;
  causes: Cause[];
}

/** The file was replaced while it was read, so what was found is about other content. */
class Outdated extends Error {
  override name = 'Outdated';
}

export interface Applied {
  file: FileState;
  isChanged: boolean;
}

function givenIn({ fields, origins }: FileState): Notes['given'] {
  const extracted = Object.keys(fields).filter((key) => own(origins, key)?.source === 'extraction');
  return Object.fromEntries(extracted.map((key) => [key, valueId(key, fields[key])]));
}

/** Writes what was found in the content of `read`, as the system. */
export async function applyHarvest(
  services: Services,
  read: FileState,
  found: { targets: Target[]; harvest: Harvest },
  { id, causes }: Occasion,
): Promise<Applied> {
  const operation = { id, durable: true };
  const author: Author = { caller: SYSTEM, source: 'extraction', by: null, user: null, causes, operation };
  const write = (isRefused = false): ReturnType<typeof writeFile> =>
    writeFile(services, {
      id: read.id,
      author,
      async plan(file, { config }) {
        if (contentId(file) !== contentId(read)) throw new Outdated(`${file.id} changed while it was read.`);
        let outcome: Outcome | undefined;
        // The notes go first, so that no flag is ever without its suggestion.
        await changeNotes(services, file.id, (notes) => {
          outcome = decideOutcome({ config, file, notes, isRefused, ...found });
          const given = without({ ...notes.given, ...givenIn(file) }, ...outcome.cleared);
          return { ...notes, given, suggestions: outcome.suggestions };
        });
        return outcome?.plan;
      },
    });

  const { file, outcome } = await write().catch((error) => {
    if (error instanceof Problem && error.status !== 404) return write(true);
    throw error;
  });
  await changeNotes(services, file.id, (notes) => ({
    ...notes,
    given: { ...notes.given, ...givenIn(file) },
  }));
  if (file.flags?.some(isDoubt)) await services.state.put(suggestedFiles.key(file.id), true);
  return { file, isChanged: outcome !== 'unchanged' };
}
