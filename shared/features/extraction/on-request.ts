import type { Template, Trial } from '../../contract/extraction.ts';
import type { Services } from '../../core/services.ts';
import { notFound, Problem } from '../../util/errors.ts';
import { SECOND } from '../../util/time.ts';
import { restoreExtracted } from './backup.ts';
import { extractFile } from './extract.ts';
import { readAsDocument } from './extractors/documents.ts';
import { orObstacle } from './extractors/index.ts';
import { flagFor, isExtractionFlag } from './flags.ts';
import { roomOf } from './memory.ts';
import { openSource } from './open-source.ts';
import type { DocumentReading, DocumentRequest } from './reading/read-document.ts';
import type { ExtractRequest, Requests } from './requests.ts';

/** Somebody waits for these behind API Gateway, which gives up after 30 seconds. */
const INTERACTIVE_MS = 24 * SECOND;
const TRIAL_TEXT_LENGTH = 20_000;

async function readNow(
  services: Services,
  id: string,
  invoice?: DocumentRequest['invoice'],
): Promise<DocumentReading> {
  const deadline = Date.now() + INTERACTIVE_MS;
  const file = await services.files.get(id);
  if (!file || file.deletedAt || file.kind !== 'file') throw notFound('such file');
  return readAsDocument(
    await openSource(services, file),
    { invoice },
    { deadline, room: roomOf(services.environment) },
  );
}

async function textOf(services: Services, id: string): Promise<string> {
  const { text, obstacle } = await orObstacle(readNow(services, id));
  if (obstacle && !text) throw new Problem(422, flagFor(obstacle).code, obstacle.detail);
  return text ?? '';
}

async function tryTemplate(services: Services, id: string, template: Template): Promise<Trial> {
  const reading = await orObstacle(readNow(services, id, { templates: [], trying: template }));
  const { findings, obstacle, text = '', missingKeywords = template.keywords } = reading;
  const ruled = [...Object.keys(template.fields), ...(template.lines ? ['lines'] : [])];
  return {
    matches: missingKeywords.length === 0,
    missingKeywords,
    values: Object.entries(findings)
      .filter(([name]) => name.startsWith('invoice.'))
      .map(([name, finding]) => ({ name, ...finding })),
    unmatched: ruled.filter((part) => !findings[`invoice.${part}`]?.extractor.startsWith('template:')),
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
  if (request.task === 'try') return tryTemplate(services, request.file, request.template);
  if (request.task === 'restore') {
    await restoreExtracted(services, request.file, request.extracted);
    return null;
  }
  const applied = await extractFile(services, request.file, { id: request.operation, causes: [] });
  if (!applied) throw notFound('such file');
  return { isChanged: applied.isChanged, flags: applied.file.flags?.filter(isExtractionFlag) ?? [] };
}
