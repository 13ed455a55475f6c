/** Corrects a word that finds nothing. Only a person's own search does this, and its answer says so. */

import type { SearchRequest, SearchResult } from '../../contract/search.ts';
import type { Services } from '../../core/services.ts';
import type { Viewer } from '../../model/access/viewer.ts';
import { and, type Condition, type WordTest } from '../../model/filter/condition.ts';
import { findsSought, type Sought } from '../../model/filter/sought.ts';
import { type ReadTerm, readTerms } from '../../model/filter/text.ts';
import { standsAlone } from '../../model/filter/words.ts';
import { filterContextOf } from '../../model/flags/filter-context.ts';
import { compareText, countCharacters } from '../../util/text.ts';
import { ask } from './ask.ts';
import { findHits } from './highlights.ts';
import { findPage, search, selectionOf } from './search.ts';

/** A shorter word is one slip away from too many others. */
const MIN_LETTERS = 4;
const MIN_LETTERS_INSIDE = 7;
const MAX_LETTERS = 40;
const MAX_CORRECTIONS = 3;
const FILES_CONSULTED = 10;

interface Suspect {
  term: ReadTerm;
  sought: Sought;
  word: string;
  span: [from: number, to: number];
}

function asSuspect(term: ReadTerm): Suspect[] {
  const { sought, span, negated } = term;
  const [{ word = '' } = {}, second] = sought?.phrases[0] ?? [];
  const length = countCharacters(word);
  const isWord = !second && /^[\p{L}\p{M}]+$/u.test(word) && !standsAlone(word);
  const fits = isWord && length >= MIN_LETTERS && length <= MAX_LETTERS;
  return sought && span && !negated && fits ? [{ term, sought, word, span }] : [];
}

/** The most frequent spelling near the word, in what the viewer sees of the files that the search is about. */
async function nearestSpelling(
  services: Services,
  viewer: Viewer,
  within: Condition,
  { sought, word }: Suspect,
): Promise<string | undefined> {
  const tests: WordTest[] = [{ word, misspelt: true }];
  if (countCharacters(word) >= MIN_LETTERS_INSIDE)
    tests.push({ word, misspelt: true, before: 'anything', after: 'anything' });
  for (const test of tests) {
    const near = { ...sought, phrases: [[test]], amounts: [] };
    const query = {
      where: and(within, findsSought(near)),
      sort: [],
      facets: [],
      limit: FILES_CONSULTED,
      fresh: [],
    };
    const { files } = await findPage(services, viewer, query);
    const spellings = (await findHits(services, files, [near]))
      .flat()
      .flatMap(({ text, ranges }) => ranges.map((range) => text.slice(...range).toLowerCase()));
    const [best] = [...Map.groupBy(spellings, String)].sort(
      ([left, lefts], [right, rights]) => rights.length - lefts.length || compareText(left, right),
    );
    if (best) return best[0];
  }
  return undefined;
}

async function correct(
  services: Services,
  viewer: Viewer,
  request: SearchRequest,
): Promise<string | undefined> {
  const { text = '' } = request;
  const terms = readTerms(text, filterContextOf(viewer), 'broad');
  const suspects = terms.flatMap(asSuspect);
  if (suspects.length === 0) return undefined;
  // A word that a filter rules out is not misspelt.
  const where = selectionOf(viewer, { share: request.share, folder: request.folder });
  const conditions = suspects.map(({ term }) => term.holds);
  const counts = await ask(services, 'counts', { where, conditions, fresh: [] });
  const unknown = suspects.filter((_, at) => counts[at] === 0);
  if (unknown.length === 0 || unknown.length > MAX_CORRECTIONS) return undefined;

  const others = terms.filter((term) => !unknown.some((suspect) => suspect.term === term));
  const within = and(where, ...others.map(({ holds }) => holds));
  let corrected = text;
  for (const suspect of unknown.toReversed()) {
    const spelling = await nearestSpelling(services, viewer, within, suspect);
    if (spelling === undefined) return undefined;
    corrected = `${corrected.slice(0, suspect.span[0])}${spelling}${corrected.slice(suspect.span[1])}`;
  }
  return corrected;
}

/** A search that, in the broad mode, tries another spelling if it finds nothing. */
export async function searchOrCorrect(
  services: Services,
  viewer: Viewer,
  request: SearchRequest,
): Promise<SearchResult> {
  const exact = await search(services, viewer, request);
  if (exact.total > 0 || request.textMode !== 'broad' || request.correct === false) return exact;
  const correctedText = await correct(services, viewer, request);
  if (correctedText === undefined) return exact;
  const corrected = await search(services, viewer, { ...request, text: correctedText });
  return corrected.total > 0 ? { ...corrected, correctedText } : exact;
}
