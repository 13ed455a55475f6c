import { extensionOf } from '../../../model/files/paths.ts';
import { own } from '../../../util/collections.ts';
import { isExtensionFind } from '../../extensions/load.ts';
import { type Findings, type Obstacle, type Reading, Unreadable, type ValueKind } from '../findings.ts';
import { withSignedAmounts } from '../invoice/signed.ts';
import { customRuleOf, LEARNED } from '../names.ts';
import type { Page } from '../text/layout.ts';
import { documents } from './documents.ts';
import type { Extractor, ReadingContext } from './extractor.ts';
import { hashes } from './hashes.ts';
import { media } from './media.ts';
import { models } from './models.ts';
import { photos } from './photos.ts';

/** The quick ones come first, so that a slow one cannot use up their time. */
const extractors: Extractor[] = [photos, models, hashes, media, documents];

export function extractableNames(): Record<string, ValueKind> {
  return Object.assign({}, ...extractors.map(({ gives }) => gives));
}

export function kindOfName(name: string): ValueKind | undefined {
  if (customRuleOf(name)) return 'printed';
  return isExtensionFind(name) ? 'any' : own(extractableNames(), name);
}

/** What all the extractors made of a file. */
export interface Harvest {
  findings: Findings;
  text?: string;
  pages?: Page[];
  obstacles: Obstacle[];
  /** The names whose extractor met an obstacle. That they were not found says nothing. */
  unread: string[];
}

export async function orObstacle<T extends Reading>(reading: Promise<T>): Promise<Partial<T> & Reading> {
  try {
    return await reading;
  } catch (error) {
    if (!(error instanceof Unreadable)) throw error;
    return { findings: {}, obstacle: error.obstacle } as Partial<T> & Reading;
  }
}

/** Why a reading that met no obstacle has nothing to show. A hash says nothing of what is in a file. */
function silenceOf(
  { source, wanted, wantsText: readsAll }: ReadingContext,
  { findings, text }: Harvest,
  isRead: boolean,
): Obstacle[] {
  // Where the text of every file is read, nobody expects each to have some.
  if (readsAll && wanted.length === 0) return [];
  const asked = wanted.filter((name) => !name.startsWith('hash.'));
  const found = Object.keys(findings).map((key) => key.split(':')[0]);
  // Until somebody has taught it, `learned` can find nothing.
  const wantsText = wanted.length === 0 || (asked.length > 0 && asked.every((name) => name === LEARNED));
  const hasYield = wantsText
    ? Boolean(text)
    : asked.length === 0 || asked.some((name) => findings[name] || found.includes(name));
  if (hasYield) return [];
  if (isRead) {
    const detail =
      text === ''
        ? 'No text was found in it.'
        : 'None of the values that its category asks for was found in it.';
    return [{ cause: 'empty', detail }];
  }
  const extension = extensionOf(source.name);
  const format = extension ? `a .${extension} file` : 'a file of this format';
  return [{ cause: 'unsupported', detail: `What its category asks for is not read from ${format}.` }];
}

/**
 * Runs the extractors that are wanted. One that cannot read the file does not cost the others.
 * `refine` adds what takes more than the file: what was learned, and what services read.
 */
export async function harvest(
  context: ReadingContext,
  further: Extractor[] = [],
  refine = async (found: Harvest): Promise<Harvest> => found,
): Promise<Harvest> {
  const result: Harvest = { findings: {}, obstacles: [], unread: [] };
  const { kind } = context.source;
  let isRead = false;
  for (const extractor of [...extractors, ...further]) {
    const names = context.wanted.filter((name) =>
      customRuleOf(name) ? extractor === documents : Object.hasOwn(extractor.gives, name),
    );
    if (names.length === 0 && !(extractor.readsText && (context.wantsText || context.wanted.length === 0)))
      continue;
    if (extractor.kinds && !(kind && extractor.kinds.includes(kind))) continue;
    isRead ||= extractor !== hashes;
    const { findings, text, pages, obstacle } = await orObstacle(extractor.read(context));
    Object.assign(result.findings, findings);
    result.text ??= text;
    result.pages ??= pages;
    if (!obstacle) continue;
    result.unread.push(...names);
    if (!result.obstacles.some(({ cause }) => cause === obstacle.cause)) result.obstacles.push(obstacle);
  }
  const refined = await refine(result);
  const whole = { ...refined, findings: withSignedAmounts(refined.findings) };
  return whole.obstacles.length > 0 ? whole : { ...whole, obstacles: silenceOf(context, whole, isRead) };
}
