import { singleItem } from '../../../aws/keys.ts';
import type { Services } from '../../../core/services.ts';
import type { FileState } from '../../../model/files/record.ts';
import { own } from '../../../util/collections.ts';
import { messageOf } from '../../../util/errors.ts';
import { derivedId } from '../../../util/ids.ts';
import { DAY, nowIso } from '../../../util/time.ts';
import type { Harvest } from '../extractors/index.ts';
import { type Findings, type Reading, Unreadable } from '../findings.ts';
import { ASK, keyFor } from '../names.ts';
import type { Target } from '../targets.ts';
import { linesOf, textOf } from '../text/layout.ts';
import { findingIn } from './answers.ts';
import { converse, requestFor } from './converse.ts';
import { type AskSettings, askSettingsOf } from './settings.ts';

/** A format without pages is cut by its length. */
const CHARACTERS_PER_PAGE = 6000;
const ANSWERS_KEPT_MS = 30 * DAY;

/** The first pages and the last, where the sums are. */
function textToSend({ pages = [], text = '' }: Harvest, { maxPages }: AskSettings): string {
  const sent =
    pages.length <= maxPages
      ? pages
      : [...pages.slice(0, Math.max(1, maxPages - 1)), ...pages.slice(pages.length - Number(maxPages > 1))];
  const isPaged = pages.some(({ isFlowing }) => !isFlowing);
  return (isPaged ? textOf(linesOf(sent)) : text).slice(0, maxPages * CHARACTERS_PER_PAGE).toWellFormed();
}

/** A call is counted before it is made, so that no number of instances can pass the cap. */
async function countCall(services: Services, { maxCallsPerMonth }: AskSettings): Promise<void> {
  const month = singleItem<number>('asked', nowIso().slice(0, 7));
  const count = (calls = 0): number => {
    if (calls < maxCallsPerMonth) return calls + 1;
    throw new Unreadable('unavailable', `The model has had its ${maxCallsPerMonth} calls for this month.`);
  };
  await services.state.update(month, count, { expiresAt: Date.now() + 62 * DAY });
}

async function answersFor(
  services: Services,
  file: FileState,
  targets: Target[],
  harvest: Harvest,
): Promise<Findings> {
  const settings = askSettingsOf(services.environment);
  if (!settings)
    throw new Unreadable('unavailable', 'Its category uses "ask", and this deployment names no model.');
  const text = textToSend(harvest, settings);
  if (text.trim() === '') return {};
  const fields = targets.map(({ field }) => field);
  const request = requestFor(settings.model, fields, text);

  // A retry, or a backfill, does not pay for the same answer again.
  const key = singleItem<Record<string, unknown>>('answers', file.id, derivedId(JSON.stringify(request)));
  let answers = (await services.state.get(key))?.value;
  if (!answers) {
    await countCall(services, settings);
    answers = await converse(services, request).catch((error) => {
      if (error instanceof Unreadable) throw error;
      services.log.warn('Bedrock did not answer.', { error });
      throw new Unreadable(
        'unavailable',
        `Bedrock did not answer (${(error as Error).name}): ${messageOf(error).slice(0, 200)}`,
      );
    });
    await services.state.put(key, answers, { expiresAt: Date.now() + ANSWERS_KEPT_MS });
  }
  const found = fields.flatMap((field) => {
    const finding = findingIn(own(answers, field.key), field, text, harvest.findings['invoice.currency']);
    return finding ? [[keyFor(ASK, field.key), finding]] : [];
  });
  return Object.fromEntries(found);
}

/** Asks the deployment's model for these fields, in one call. */
export async function askModel(
  services: Services,
  file: FileState,
  targets: Target[],
  harvest: Harvest,
): Promise<Reading> {
  try {
    return { findings: await answersFor(services, file, targets, harvest) };
  } catch (error) {
    if (!(error instanceof Unreadable)) throw error;
    return { findings: {}, obstacle: error.obstacle };
  }
}
