import type { Template, Trial } from '../../contract/extraction.ts';
import type { Services } from '../../core/services.ts';
import type { Config } from '../../model/config/config.ts';
import type { FileState } from '../../model/files/record.ts';
import { catalogOf } from '../../model/schema/catalog.ts';
import { notFound, Problem } from '../../util/errors.ts';
import { SECOND } from '../../util/time.ts';
import { restoreExtracted } from './backup.ts';
import { extractFile } from './extract.ts';
import { readAsDocument } from './extractors/documents.ts';
import { orObstacle } from './extractors/index.ts';
import { type Obstacle, Unreadable } from './findings.ts';
import { flagFor, isExtractionFlag } from './flags.ts';
import { roomOf } from './memory.ts';
import { findingFor, isOnPage, printedKindOf, type Question } from './names.ts';
import { openSource } from './open-source.ts';
import { keptPages } from './pages/kept-pages.ts';
import { readPages } from './pages/read-pages.ts';
import type { DocumentReading, DocumentRequest } from './reading/read-document.ts';
import type { ExtractRequest, Requests } from './requests.ts';

/** Somebody waits for these behind API Gateway, which gives up after 30 seconds. */
const INTERACTIVE_MS = 24 * SECOND;
const TRIAL_TEXT_LENGTH = 20_000;

async function requireFile(services: Services, id: string): Promise<FileState> {
  const file = await services.files.get(id);
  if (!file || file.deletedAt || file.kind !== 'file') throw notFound('such file');
  return file;
}

async function readNow(
  services: Services,
  file: FileState,
  asked: Pick<DocumentRequest, 'invoice' | 'pages'> = {},
): Promise<DocumentReading> {
  const bounds = { deadline: Date.now() + INTERACTIVE_MS, room: roomOf(services.environment) };
  return readAsDocument(await openSource(services, file), asked, bounds);
}

function refusal(obstacle: Obstacle): Problem {
  return new Problem(422, flagFor(obstacle).code, obstacle.detail);
}

async function textOf(services: Services, id: string): Promise<string> {
  const { text, obstacle } = await orObstacle(readNow(services, await requireFile(services, id)));
  if (obstacle && !text) throw refusal(obstacle);
  return text ?? '';
}

async function keepPagesOf(services: Services, id: string): Promise<null> {
  await readPages(services, await requireFile(services, id), Date.now() + INTERACTIVE_MS).catch((error) => {
    throw error instanceof Unreadable ? refusal(error.obstacle) : error;
  });
  return null;
}

/** Each custom rule is read as the field that a category fills from it, or else as text. */
function questionsFor({ custom = {} }: Template, config: Config): Question[] {
  const { categories, fields } = catalogOf(config);
  const mapped = [...categories.values()].flatMap(({ definition }) =>
    Object.entries(definition.extract ?? {}),
  );
  return Object.keys(custom).map((rule) => {
    const name = `custom.${rule}`;
    const field = fields.get(mapped.find(([, wanted]) => wanted === name)?.[0] ?? '');
    return { name, field: '', kind: (field && printedKindOf(field)) ?? 'text' };
  });
}

async function tryTemplate(services: Services, id: string, template: Template): Promise<Trial> {
  const file = await requireFile(services, id);
  const questions = questionsFor(template, await services.config.current());
  // Only OCR is worth sparing, and the kept pages of a long document are not all of it.
  const kept = (await keptPages(services, file))?.pages;
  const pages = kept?.some(({ pieces }) => pieces[0]?.certainty !== undefined) ? kept : undefined;
  const reading = await orObstacle(
    readNow(services, file, { pages, invoice: { templates: [], trying: template, questions } }),
  );
  const { findings, obstacle, text = '', missingKeywords = template.keywords } = reading;
  const ruled = [...Object.keys(template.fields), ...(template.lines ? ['lines'] : [])];
  return {
    matches: missingKeywords.length === 0,
    missingKeywords,
    values: Object.entries(findings)
      .filter(([name]) => isOnPage(name.replace(/:$/, '')))
      .map(([name, finding]) => ({ name: name.replace(/:$/, ''), ...finding })),
    unmatched: [
      ...ruled.filter((part) => !findings[`invoice.${part}`]?.extractor.startsWith('template:')),
      ...questions.filter(({ name, field }) => !findingFor(findings, name, field)).map(({ name }) => name),
    ],
    flags: obstacle ? [flagFor(obstacle)] : [],
    text: text.slice(0, TRIAL_TEXT_LENGTH).toWellFormed(),
  };
}

/** Whoever asks has checked the caller's access. */
export async function answerRequest(
  services: Services,
  request: ExtractRequest,
): Promise<Requests[keyof Requests]['answer']> {
  await services.config.latest();
  if (request.task === 'text') return textOf(services, request.file);
  if (request.task === 'pages') return keepPagesOf(services, request.file);
  if (request.task === 'try') return tryTemplate(services, request.file, request.template);
  if (request.task === 'restore') {
    await restoreExtracted(services, request.file, request.extracted);
    return null;
  }
  const applied = await extractFile(services, request.file, { id: request.operation, causes: [] });
  if (!applied) throw notFound('such file');
  return { isChanged: applied.isChanged, flags: applied.file.flags?.filter(isExtractionFlag) ?? [] };
}
