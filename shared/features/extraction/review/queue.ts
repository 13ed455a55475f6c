import type { File } from '../../../contract/files.ts';
import type { Review } from '../../../contract/review.ts';
import { presentFile, presentFiles } from '../../../core/files/present.ts';
import type { Services } from '../../../core/services.ts';
import type { Viewer } from '../../../model/access/viewer.ts';
import { isWithin } from '../../../model/files/paths.ts';
import type { FileState } from '../../../model/files/record.ts';
import { flagsOf } from '../../../model/flags/flags.ts';
import { decodeCursor, type Page, type PageRequest, TextCursor, toPage } from '../../../util/pages.ts';
import { isDoubt } from '../flags.ts';
import { suggestedFiles, unconfirmedFiles } from '../notes.ts';
import { hasDoubts, listedFiles, mayAnswer, suggestionsOf } from '../suggestions.ts';
import { targetsOf } from '../targets.ts';

interface QueueRequest extends PageRequest {
  share?: string;
  folder?: string;
  show: 'doubtful' | 'unconfirmed';
}

/** The fields that are read from a file, as far as the viewer sees them, each with its name. */
function extractedFields(viewer: Viewer, file: FileState): [key: string, name: string][] {
  const targets = targetsOf(viewer.config, file) ?? [];
  return targets
    .filter(({ field }) => viewer.fields.has(field.key))
    .map(({ field, name }) => [field.key, name]);
}

/** Whether the viewer could do anything about a file. */
function isFor(viewer: Viewer, file: FileState, { share, folder = '', show }: QueueRequest): boolean {
  if ((share ?? file.share) !== file.share || !isWithin(file.path, folder) || !viewer.has('write', file))
    return false;
  if (!extractedFields(viewer, file).some(([key]) => mayAnswer(viewer, key))) return false;
  const doubts = flagsOf(viewer, file).filter(isDoubt);
  return (
    show === 'unconfirmed' || doubts.some(({ field }) => field === undefined || mayAnswer(viewer, field))
  );
}

export async function listReviews(
  services: Services,
  viewer: Viewer,
  request: QueueRequest,
): Promise<Page<File>> {
  const start = decodeCursor(request.cursor, TextCursor);
  const listed =
    request.show === 'doubtful'
      ? listedFiles(services, suggestedFiles, start, hasDoubts)
      : listedFiles(
          services,
          unconfirmedFiles,
          start,
          (file) => targetsOf(viewer.config, file) !== undefined,
        );
  const found: FileState[] = [];
  for await (const file of listed) {
    if (isFor(viewer, file, request)) found.push(file);
    if (found.length > request.limit) break;
  }
  return toPage(await presentFiles(services, viewer, found), request.limit, ({ id }) => id);
}

export async function reviewOf(services: Services, viewer: Viewer, file: FileState): Promise<Review> {
  return {
    file: await presentFile(services, viewer, file),
    extract: Object.fromEntries(extractedFields(viewer, file)),
    suggestions: await suggestionsOf(services, viewer, file),
  };
}
