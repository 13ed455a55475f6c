import { RE2JS } from 're2js';
import { own } from '../../util/collections.ts';
import { type Fault, invalid, invalidField } from '../../util/errors.ts';
import { quote, suggest } from '../../util/text.ts';
import { optionsOf } from '../field-types/select.ts';
import {
  BadFilter,
  builtInColumn,
  derivedColumns,
  fieldTarget,
  partsOf,
  resolveTarget,
  type Target,
} from './columns.ts';
import { and, builtIns, type Condition, not, oneOf, or, type Some, some } from './condition.ts';
import { applyOperator } from './operators.ts';
import type { FilterContext } from './parse.ts';
import { ATTRIBUTE_WORDS, foldName, foldWords, PATH_WORDS } from './words.ts';

const MAX_TERMS = 30;
const TERM =
  /(-(?=[\p{L}"$]))?(?:([\p{L}$][\p{L}\p{N}_.$-]*):(?=[^\s/])(>=|<=|>|<|=)?)?(?:"([^"]*)"?|(\S+))/gu;
const COMPARISONS: Record<string, string> = {
  '>=': '_gte',
  '<=': '_lte',
  '>': '_gt',
  '<': '_lt',
  '=': '_eq',
};
const TRUTHS: Record<string, boolean> = { true: true, yes: true, false: false, no: false };

interface Term {
  name: string | undefined;
  comparison: string | undefined;
  value: string;
  quoted: boolean;
}

/** What people type into a search box: words, "phrases", -exclusions and field:value. All must hold. */
export function parseText(text: string, context: FilterContext): Condition {
  const found = [...text.toWellFormed().replace(/[“”„]/g, '"').matchAll(TERM)];
  if (found.length > MAX_TERMS)
    throw invalidField('text', 'too_many_conditions', `Use at most ${MAX_TERMS} words.`);

  const faults: Fault[] = [];
  const conditions = found.flatMap(([, minus, name, comparison, phrase, word]) => {
    try {
      const holds = termCondition({ name, comparison, value: phrase ?? word ?? '', quoted: !word }, context);
      return holds ? [minus ? not(holds) : holds] : [];
    } catch (error) {
      if (!(error instanceof BadFilter)) throw error;
      faults.push({ field: name ?? 'text', code: error.code, detail: error.message });
      return [];
    }
  });
  if (faults.length > 0) throw invalid('invalid_filter', faults);
  if (conditions.length > 0 || text.trim() === '') return and(...conditions);
  // Punctuation alone makes no word, and may still be in a name.
  return some(builtInColumn('path'), { op: 'contains', text: text.trim().toWellFormed() });
}

function termCondition(term: Term, context: FilterContext): Condition | undefined {
  const { name, value, quoted } = term;
  if (name !== undefined && isContent(name, context)) {
    return { op: 'inContent', column: builtInColumn('id'), text: value, whole: quoted };
  }
  const target = name === undefined ? undefined : targetNamed(name, context);
  if (target) return fieldCondition(target, term, context);
  const everywhere = [...context.fields.values()].map(fieldTarget);
  const text = name === undefined ? value : `${name} ${value}`;
  return wordsCondition(everywhere, [PATH_WORDS, ATTRIBUTE_WORDS], text, quoted);
}

/** A field with the key `content` keeps its name, and the text is then `$content`. */
function isContent(name: string, { fields }: FilterContext): boolean {
  return name === '$content' || (name.toLowerCase() === 'content' && !fields.has(name));
}

/** A colon is common in plain text, so an unknown name is only a fault if it is close to a known one. */
function targetNamed(name: string, { fields }: FilterContext): Target | undefined {
  if (name.startsWith('$') || fields.has(name.split('.')[0] ?? '')) return resolveTarget(name, fields);
  const field = [...fields.values()].find(({ key, name: label }) =>
    [key, label].map(foldName).includes(foldName(name)),
  );
  if (field) return fieldTarget(field);
  const builtIn = builtIns.find((key) => key.toLowerCase() === name.toLowerCase());
  if (builtIn) return resolveTarget(`$${builtIn}`, fields);
  const hint = name.length > 3 ? suggest(name, fields.keys()) : '';
  if (hint === '') return undefined;
  throw new BadFilter('unknown_field', `There is no field ${quote(name)}.${hint} Put plain text in quotes.`);
}

function fieldCondition(
  target: Target,
  { comparison, value, quoted }: Term,
  context: FilterContext,
): Condition {
  const apply = (operator: string, input: unknown): Condition =>
    applyOperator(target, operator, input, context);
  const { kind, source } = target.column;
  if (value === '*' && !quoted) return apply('_nnull', true);
  if (kind === 'boolean') return apply('_eq', own(TRUTHS, value.toLowerCase()) ?? value);
  if (comparison) return apply(COMPARISONS[comparison] ?? '_eq', value);
  if (kind === 'number' || kind === 'date') {
    return value.includes('..') ? apply('_between', value.split('..')) : apply('_eq', value);
  }
  if (target.name === '$path')
    return wordsCondition([], [PATH_WORDS], value, quoted) ?? apply('_contains', value);
  if (source !== 'field')
    return apply(['$name', '$contentType'].includes(target.name) ? '_icontains' : '_eq', value);
  if (target.field?.type === 'file' || value.startsWith('$CURRENT_')) return apply('_eq', value);
  const whole = quoted || target.field?.type === 'select';
  return wordsCondition([target], [], value, whole) ?? apply('_contains', value);
}

/** The parts of a target that hold words. An id, or a place on the map, is none. */
function wordyParts(target: Target): Target[] {
  const type = target.field?.type;
  if (type === 'file' || type === 'location' || type === 'boolean') return [];
  const parts = partsOf(target);
  return parts.length > 0 ? parts.flatMap(wordyParts) : [target];
}

/** Holds if one entry has the words in a row. Unless they must be `whole`, the last may be a word's beginning. */
function wordsCondition(
  targets: Target[],
  others: string[],
  text: string,
  whole: boolean,
): Condition | undefined {
  const words = foldWords(text);
  if (words === '') return undefined;
  const wanted = whole ? `${words} ` : words;
  const parts = targets.flatMap(wordyParts);
  const names = [...others, ...parts.map(({ name }) => name)].map((name) => RE2JS.quote(name));
  const pattern = `\\n(?:${names.join('|')})(?: [^\\n]*)?${RE2JS.quote(wanted)}`;
  const byLabel = parts.flatMap(({ field, column }) => {
    const options = field?.type === 'select' ? optionsOf(field) : [];
    const keys = options.filter(({ key, label }) => label !== key && `${foldWords(label)} `.includes(wanted));
    return keys.length > 0
      ? [
          oneOf(
            column,
            keys.map(({ key }) => key),
          ),
        ]
      : [];
  });
  // The plain comparison rules out most files at a fraction of the pattern's cost.
  const inWords = some(
    derivedColumns.words,
    and({ op: 'contains', text: wanted }, { op: 'occurs', pattern }),
  );
  return names.length > 0 ? or<Some>(inWords, ...byLabel) : or<Some>();
}
