import type { Suggestion } from '../../contract/extraction.ts';
import type { File } from '../../contract/files.ts';
import { presentFile } from '../../core/files/present.ts';
import { writeFile } from '../../core/files/write.ts';
import type { Services } from '../../core/services.ts';
import type { Viewer } from '../../model/access/viewer.ts';
import type { Plan } from '../../model/changes/plan.ts';
import { isWithin } from '../../model/files/paths.ts';
import { authorOf, type FileState, type Operation, storedFlags } from '../../model/files/record.ts';
import { mapConcurrently } from '../../util/concurrency.ts';
import { forbidden, notFound } from '../../util/errors.ts';
import { decodeCursor, type Page, type PageRequest, TextCursor, toPage } from '../../util/pages.ts';
import { quote } from '../../util/text.ts';
import { isExtractionFlag, SUGGESTED } from './flags.ts';
import { NO_NOTES, notesKey, suggestedFiles, valueId } from './notes.ts';

const MAX_REJECTED = 200;
const SCANNED_AT_ONCE = 100;

function suggestedFields({ flags = [] }: FileState): string[] {
  return flags.flatMap(({ code, field }) => (code === SUGGESTED && field ? [field] : []));
}

export async function suggestionsOf(
  services: Services,
  viewer: Viewer,
  file: FileState,
): Promise<Suggestion[]> {
  const open = suggestedFields(file).filter((field) => viewer.fields.has(field));
  if (open.length === 0) return [];
  const notes = await services.state.get(notesKey(file.id));
  return notes?.value.suggestions.filter(({ field }) => open.includes(field)) ?? [];
}

/** Walks the files that have suggestions, and forgets those that no longer do. */
async function* filesWithSuggestions(
  services: Services,
  start: string | undefined,
): AsyncGenerator<FileState> {
  for (let after = start; ; ) {
    const entries = await services.state.query(suggestedFiles, { after, limit: SCANNED_AT_ONCE });
    const files = await services.files.getMany(entries.map(({ key }) => key.sk));
    for (const entry of entries) {
      const file = files.get(entry.key.sk);
      if (!file || suggestedFields(file).length === 0) await services.state.delete(entry.key, entry);
      else if (!file.deletedAt) yield file;
      after = entry.key.sk;
    }
    if (entries.length < SCANNED_AT_ONCE) return;
  }
}

export async function listSuggested(
  services: Services,
  viewer: Viewer,
  { share, folder = '', limit, cursor }: PageRequest & { share?: string; folder?: string },
): Promise<Page<{ file: File; suggestions: Suggestion[] }>> {
  const found: FileState[] = [];
  for await (const file of filesWithSuggestions(services, decodeCursor(cursor, TextCursor))) {
    const isAskedFor = (share ?? file.share) === file.share && isWithin(file.path, folder);
    const isVisible = viewer.has('read', file) && suggestedFields(file).some((key) => viewer.fields.has(key));
    if (isAskedFor && isVisible) found.push(file);
    if (found.length > limit) break;
  }
  const items = await mapConcurrently(found, 16, async (file) => ({
    file: await presentFile(services, viewer, file),
    suggestions: await suggestionsOf(services, viewer, file),
  }));
  return toPage(items, limit, ({ file }) => file.id);
}

export interface Answer {
  id: string;
  field: string;
  operation: Operation;
  ifMatch?: number;
}

async function answerSuggestion(
  services: Services,
  viewer: Viewer,
  { id, field, operation, ifMatch }: Answer,
  planFor: (suggestion: Suggestion) => Plan | Promise<Plan>,
): Promise<FileState> {
  const { file } = await writeFile(services, {
    id,
    ifMatch,
    author: authorOf(viewer.caller, operation),
    async plan(current, writer) {
      const suggestion = (await suggestionsOf(services, writer, current)).find(
        (open) => open.field === field,
      );
      if (!suggestion) throw notFound(`suggestion for ${quote(field)}`);
      return {
        ...(await planFor(suggestion)),
        facts: {
          flags: storedFlags(
            current.flags?.filter((flag) => flag.field !== field || !isExtractionFlag(flag)) ?? [],
          ),
        },
      };
    },
  });
  return file;
}

/** The value becomes the person's own, so no later reading touches it. */
export function acceptSuggestion(services: Services, viewer: Viewer, answer: Answer): Promise<FileState> {
  return answerSuggestion(services, viewer, answer, ({ field, value, ...evidence }) => ({
    changes: { set: { [field]: value } },
    evidence: { [field]: evidence },
  }));
}

export function rejectSuggestion(services: Services, viewer: Viewer, answer: Answer): Promise<FileState> {
  return answerSuggestion(services, viewer, answer, async ({ field, value }) => {
    const definition = viewer.fields.get(field);
    if (!definition || !(viewer.may('write', definition) || viewer.may('edit', definition))) {
      throw forbidden('You need the write or edit permission for this field.');
    }
    await services.state.update(notesKey(answer.id), (notes = NO_NOTES) => ({
      ...notes,
      rejected: [...new Set([...notes.rejected, valueId(field, value)])].slice(-MAX_REJECTED),
    }));
    return { silent: true };
  });
}
