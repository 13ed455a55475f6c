import type { Services } from '../../core/services.ts';
import { settingsOf } from '../../model/config/settings.ts';
import { type FileState, stateOf } from '../../model/files/record.ts';
import { isRefusal } from '../objects/refusals.ts';
import { announceIndexed } from './announce.ts';
import { type Applied, applyHarvest, type Occasion } from './apply.ts';
import { checkDuplicates } from './duplicates.ts';
import type { ReadingContext } from './extractors/extractor.ts';
import { extensionExtractors } from './extractors/from-extensions.ts';
import { type Harvest, harvest } from './extractors/index.ts';
import { isExtractionFlag } from './flags.ts';
import { followUp } from './follow-up.ts';
import { limits } from './limits.ts';
import { roomOf } from './memory.ts';
import { isOnPage } from './names.ts';
import { contentId, notesOn, unconfirmedFiles } from './notes.ts';
import { openSource } from './open-source.ts';
import { dropPages, keptPages } from './pages/kept-pages.ts';
import { refine } from './refine.ts';
import { questionsOf, type Target, targetsOf } from './targets.ts';
import { templates } from './templates.ts';
import { keptText, storeText } from './texts.ts';

const NOTHING: Harvest = { findings: {}, obstacles: [], unread: [] };

async function read(services: Services, file: FileState, targets: Target[]): Promise<Harvest> {
  const config = await services.config.current();
  const context: ReadingContext = {
    source: await openSource(services, file),
    wanted: targets.map(({ name }) => name),
    wantsText: settingsOf(config).readAllText,
    templates: config.all(templates),
    questions: questionsOf(targets),
    deadline: Date.now() + limits.readingMs,
    room: roomOf(services.environment),
  };
  const further = await extensionExtractors(services, file, context.wanted);
  return harvest(context, further, (local) => refine(services, file, targets, context, local));
}

/** S3 refuses an archived object, and one whose KMS key is disabled or not the function's to use. */
function withheld(error: unknown, targets: Target[]): Harvest {
  if (!isRefusal(error)) throw error;
  const detail = `The bucket does not hand out its content (${(error as Error).name}).`;
  return {
    findings: {},
    obstacles: [{ cause: 'unavailable', detail }],
    unread: targets.map(({ name }) => name),
  };
}

/** Lists a document for review, and follows up on its values. Pages of earlier content are dropped. */
async function finishDocument(
  services: Services,
  file: FileState,
  targets: Target[],
  found: Harvest,
): Promise<FileState> {
  const wasDocument = file.version > 1 && targets.some(({ name }) => isOnPage(name));
  if (!found.pages && !wasDocument) return file;
  const kept = await keptPages(services, file);
  if (!kept) {
    await dropPages(services, file.id);
    return checkDuplicates(services, file, targets, {});
  }
  const isConfirmed = (await notesOn(services, file.id)).confirmed?.content === contentId(file);
  if (!isConfirmed) await services.state.put(unconfirmedFiles.key(file.id), true);
  return followUp(services, file, targets, kept);
}

/** Reads a file as it is now, writes what its categories ask for, and announces it. Nothing if it is gone. */
export async function extractFile(
  services: Services,
  id: string,
  occasion: Occasion,
): Promise<Applied | undefined> {
  const record = await services.files.get(id);
  if (!record || record.deletedAt) return undefined;
  const file = stateOf(record);
  const targets = targetsOf(await services.config.current(), file);
  const found = targets
    ? await read(services, file, targets).catch((error) => withheld(error, targets))
    : NOTHING;

  const applied =
    targets || file.flags?.some(isExtractionFlag)
      ? await applyHarvest(services, file, { targets: targets ?? [], harvest: found }, occasion)
      : { file, isChanged: false };
  // A reading that failed says nothing against the text which an earlier one got from the same content.
  const isInconclusive = found.text === undefined && found.obstacles.length > 0;
  if (!isInconclusive || (await keptText(services, id))?.content !== contentId(file)) {
    await storeText(services, file, found.text);
  }
  const finished = await finishDocument(services, applied.file, targets ?? [], found);
  await announceIndexed(services, finished, occasion);
  return { ...applied, file: finished };
}
