/** Guesses, for a person to check, what the columns of a sheet from elsewhere are. */

import { distance } from 'fastest-levenshtein';
import type { Services } from '../../../core/services.ts';
import type { Viewer } from '../../../model/access/viewer.ts';
import { resolveTarget, type Target } from '../../../model/filter/columns.ts';
import { and, oneOf, or } from '../../../model/filter/condition.ts';
import { foldWords } from '../../../model/filter/words.ts';
import { entriesOf } from '../../../model/values/value.ts';
import { ask } from '../../search/query.ts';
import { selectionOf } from '../../search/search.ts';
import { readEntry } from '../cell-values.ts';
import { type NamedTarget, targetsOf } from '../column-names.ts';
import { BadCell } from '../grid.ts';

const MAX_TRIED_FIELDS = 50;
const MAX_TRIED_COLUMNS = 30;
const MAX_FOUND = 1000;

/** Words that headers use for one another. */
const SYNONYMS = new Map(
  [
    'number no nr num nummer',
    'amount total sum betrag montant importe',
    'date datum fecha',
    'vendor supplier payee',
  ].flatMap((group) => group.split(' ').map((word, _at, [first = word]) => [word, first] as const)),
);

export interface Sampled {
  header: string;
  /** Its first cells that are not empty. */
  cells: string[];
}

function wordsIn(name: string): string[] {
  const words = foldWords(name.replace(/(?<=\p{Ll})(?=\p{Lu})/gu, ' ').replace('#', ' no ')).split(' ');
  return words.filter(Boolean).map((word) => SYNONYMS.get(word) ?? word);
}

function isAlike(left: string, right: string): boolean {
  const shorter = Math.min(left.length, right.length);
  if (shorter >= 3 && (left.startsWith(right) || right.startsWith(left))) return true;
  return left === right || (shorter >= 5 && distance(left, right) <= 1);
}

/** From 0 to 1. It is 0 unless all words of one name are in the other. */
function likeness(header: string[], name: string[]): number {
  const [fewer = [], more = []] = [header, name].sort((left, right) => left.length - right.length);
  const isWithin = fewer.length > 0 && fewer.every((word) => more.some((other) => isAlike(word, other)));
  return isWithin ? fewer.length / more.length : 0;
}

function canRead(target: Target, cell: string): boolean {
  try {
    readEntry(cell, { target, timeZone: 'UTC', existing: [] });
    return true;
  } catch (error) {
    if (!(error instanceof BadCell)) throw error;
    return error.code === 'ambiguous';
  }
}

/** The field whose name is most like the header, among those that could take most of the cells. */
export function guessField(
  viewer: Viewer,
  { header, cells }: Sampled,
  taken: Set<string | null>,
): string | null {
  const words = wordsIn(header);
  const scoreOf = ({ target, label }: NamedTarget): number =>
    Math.max(likeness(words, wordsIn(label)), likeness(words, wordsIn(target.name)));
  const [best, next] = targetsOf(viewer)
    .filter(
      ({ target }) =>
        !taken.has(target.name) && target.column.kind !== 'object' && !target.name.includes('.'),
    )
    .map((named) => ({ target: named.target, score: scoreOf(named) }))
    .filter(
      ({ target, score }) =>
        score > 0 && cells.filter((cell) => canRead(target, cell)).length >= cells.length / 2,
    )
    .sort((left, right) => right.score - left.score);
  return best && best.score !== next?.score ? best.target.name : null;
}

/** The column and the field by which the most cells each find exactly one file. */
export async function guessMatch(
  services: Services,
  viewer: Viewer,
  columns: Sampled[],
): Promise<{ at: number; name: string } | undefined> {
  const tried = columns.slice(0, MAX_TRIED_COLUMNS).map(({ cells }) => [...new Set(cells)]);
  const values = [...new Set(tried.flat())];
  if (values.length === 0) return undefined;
  const keys = [...viewer.fields.values()].filter(({ type }) => type === 'string').map(({ key }) => key);
  const targets = ['$path', ...keys.slice(0, MAX_TRIED_FIELDS), '$name'].map((name) =>
    resolveTarget(name, viewer.fields),
  );
  const where = and(selectionOf(viewer, {}), or(...targets.map(({ column }) => oneOf(column, values))));
  const { rows } = await ask(services, 'table', {
    where,
    sort: [],
    columns: targets,
    fresh: [],
    limit: MAX_FOUND,
  });

  const [best] = targets
    .flatMap(({ name, field }, index) => {
      const files = Map.groupBy(
        rows.flatMap(({ cells }) => entriesOf(cells[index])),
        String,
      );
      return tried.map((cells, at) => {
        const hits = cells.filter((cell) => files.get(cell)?.length === 1);
        // Of two that find as many, a number is likelier to name a file than a company is.
        const isCode = field === undefined || hits.every((cell) => /\d/.test(cell));
        return { at, name, score: hits.length * (isCode ? 2 : 1) };
      });
    })
    .sort((left, right) => right.score - left.score);
  return best?.score ? best : undefined;
}
