import type { Partition } from '../../aws/keys.ts';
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
import { announceCorrections } from './corrections.ts';
import { isDoubt, isExtractionFlag, SUGGESTED } from './flags.ts';
import { changeNotes, type Notes, notesKey, suggestedFiles, valueId } from './notes.ts';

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

/** Walks the files of a list, and takes those off it that no longer belong there. */
export async function* listedFiles(
  services: Services,
  list: Partition<true>,
  start: string | undefined,
  belongs: (file: FileState) => boolean,
): AsyncGenerator<FileState> {
  for (let after = start; ; ) {
    const entries = await services.state.query(list, { after, limit: SCANNED_AT_ONCE });
    const files = await services.files.getMany(entries.map(({ key }) => key.sk));
    for (const entry of entries) {
      const file = files.get(entry.key.sk);
      if (!file || !belongs(file)) await services.state.delete(entry.key, entry);
      else if (!file.deletedAt && !file.ignored) yield file;
      after = entry.key.sk;
    }
    if (entries.length < SCANNED_AT_ONCE) return;
  }
}

export function hasDoubts({ flags = [] }: FileState): boolean {
  return flags.some(isDoubt);
}

/** These values are not offered again. */
export function withRejected(notes: Notes, rejected: Suggestion[]): Notes {
  const ids = rejected.map(({ field, value }) => valueId(field, value));
  return { ...notes, rejected: [...new Set([...notes.rejected, ...ids])].slice(-MAX_REJECTED) };
}

export function mayAnswer(viewer: Viewer, field: string): boolean {
  const definition = viewer.fields.get(field);
  return definition !== undefined && (viewer.may('write', definition) || viewer.may('edit', definition));
}

export async function listSuggested(
  services: Services,
  viewer: Viewer,
  { share, folder = '', limit, cursor }: PageRequest & { share?: string; folder?: string },
): Promise<Page<{ file: File; suggestions: Suggestion[] }>> {
  const found: FileState[] = [];
  for await (const file of listedFiles(
    services,
    suggestedFiles,
    decodeCursor(cursor, TextCursor),
    hasDoubts,
  )) {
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

export async function rejectSuggestion(
  services: Services,
  viewer: Viewer,
  answer: Answer,
): Promise<FileState> {
  const file = await answerSuggestion(services, viewer, answer, async (suggestion) => {
    if (!mayAnswer(viewer, suggestion.field))
      throw forbidden('You need the write or edit permission for this field.');
    await changeNotes(services, answer.id, (notes) => withRejected(notes, [suggestion]));
    return { silent: true };
  });
  await announceCorrections(services, [file.id]);
  return file;
}
