import { statusOf } from '../../aws/clients.ts';
import type { File } from '../../contract/files.ts';
import type { Highlight } from '../../contract/search.ts';
import type { Services } from '../../core/services.ts';
import { optionsOf } from '../../model/field-types/select.ts';
import { attributeKey } from '../../model/files/record.ts';
import type { Target } from '../../model/filter/columns.ts';
import { partsIn } from '../../model/filter/evaluate.ts';
import { type Sought, wordyParts } from '../../model/filter/sought.ts';
import { entriesOf, type Value } from '../../model/values/value.ts';
import { distinctBy, own } from '../../util/collections.ts';
import { mapConcurrently } from '../../util/concurrency.ts';
import { passageOf, type Range, SearchedText } from './passages.ts';
import { keptTextKey } from './word-index.ts';

const MAX_PER_FILE = 5;

/** Each costs a read from S3. */
const MAX_TEXTS = 100;
const TEXTS_AT_ONCE = 25;

const CONTENT = '$content';

/** One name, value or text of a file, and the terms that look in it. */
interface Source {
  where: string;
  text: string;
  terms: Sought[];
}

/** Where terms were found in a source. */
export interface Hit {
  where: string;
  text: string;
  ranges: Range[];
  terms: Sought[];
}

function textsIn({ column, field }: Target, file: File): string[] {
  const entries = entriesOf(own(file.fields, column.key) as Value | undefined);
  return partsIn(entries, column.inside).flatMap((entry) => {
    const option = field?.type === 'select' ? optionsOf(field).find(({ key }) => key === entry) : undefined;
    return option && option.label !== option.key ? [option.label, option.key] : [String(entry)];
  });
}

/** The file is as the viewer sees it, and the terms look only in fields that the viewer may see. */
function sourcesOf(file: File, terms: Sought[]): Source[] {
  const partsFor = new Map(terms.map((term) => [term, (term.where.fields ?? []).flatMap(wordyParts)]));
  const parts = distinctBy([...partsFor.values()].flat(), ({ name }) => name);
  const values = parts.flatMap((part) =>
    textsIn(part, file).map((text) => ({
      where: part.name,
      text,
      terms: terms.filter((term) => partsFor.get(term)?.some(({ name }) => name === part.name)),
    })),
  );
  const attributes = Object.entries(file.attributes).map(([key, text]) => ({
    where: attributeKey(key),
    text,
    terms: terms.filter(({ where }) => where.attributes),
  }));
  return [
    { where: '$name', text: file.name, terms: terms.filter(({ where }) => where.name) },
    ...values,
    ...attributes,
  ];
}

function hitsIn({ where, text, terms }: Source): Hit[] {
  if (terms.length === 0) return [];
  const searched = new SearchedText(text);
  const found = terms
    .map((term) => ({ term, ranges: searched.rangesOf(term, where === CONTENT) }))
    .filter(({ ranges }) => ranges.length > 0);
  if (found.length === 0) return [];
  const ranges = found.flatMap((one) => one.ranges);
  return [{ where, text: searched.text, ranges, terms: found.map(({ term }) => term) }];
}

async function keptText(services: Services, id: string): Promise<string> {
  try {
    return JSON.parse((await services.data.read(keptTextKey(id))).toString()).text;
  } catch (error) {
    if (statusOf(error) === 404) return '';
    throw error;
  }
}

/** For each file, where the terms are. Its path and its text are read only for terms that nothing else explains. */
export function findHits(services: Services, files: File[], terms: Sought[]): Promise<Hit[][]> {
  let textsRead = 0;
  return mapConcurrently(files, TEXTS_AT_ONCE, async (file) => {
    const hits = sourcesOf(file, terms).flatMap(hitsIn);
    const unexplained = (place: 'path' | 'content'): Sought[] =>
      terms.filter((term) => term.where[place] && !hits.some((hit) => hit.terms.includes(term)));
    hits.push(...hitsIn({ where: '$path', text: file.path, terms: unexplained('path') }));
    const left = unexplained('content');
    if (left.length === 0 || textsRead++ >= MAX_TEXTS) return hits;
    return [...hits, ...hitsIn({ where: CONTENT, text: await keptText(services, file.id), terms: left })];
  });
}

export async function highlightsOf(
  services: Services,
  files: File[],
  terms: Sought[],
): Promise<Record<string, Highlight[]>> {
  const hits = await findHits(services, files, terms);
  const highlights = files.map(({ id }, at) => {
    const all = distinctBy(hits[at] ?? [], ({ where }) => where);
    // The passage from the text comes last, and always has a place.
    const kept = all.filter(({ where }, rank) => rank < MAX_PER_FILE - 1 || where === CONTENT);
    return [id, kept.map(({ where, text, ranges }) => ({ where, ...passageOf(text, ranges) }))];
  });
  return Object.fromEntries(highlights);
}
