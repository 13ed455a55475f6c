import type { TextMode } from '../../contract/search.ts';
import { own } from '../../util/collections.ts';
import { type Fault, invalid, invalidField } from '../../util/errors.ts';
import { quote, suggest } from '../../util/text.ts';
import { BadFilter, builtInColumn, fieldTarget, resolveTarget, type Target } from './columns.ts';
import { and, builtIns, type Condition, not, or, some } from './condition.ts';
import { applyOperator } from './operators.ts';
import type { FilterContext } from './parse.ts';
import { findsSought, type Sought, seek, type Where } from './sought.ts';
import { foldName } from './words.ts';

const MAX_TERMS = 30;
const TERM =
  /(-(?=[\p{L}"$]))?(?:([\p{L}$][\p{L}\p{N}_.$-]*):(?=[^\s/])(>=|<=|>|<|=)?)?(?:"([^"]*)"?|(\S+))/dgu;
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
  broad: boolean;
}

/** What a term stands for. One that looks for words, and does not compare, also says which and where. */
interface Meaning {
  holds: Condition;
  sought?: Sought;
}

export interface ReadTerm extends Meaning {
  negated: boolean;
  /** Where in the text its value stands, unless that is in quotes. */
  span?: [from: number, to: number];
}

export function readTerms(text: string, context: FilterContext, mode: TextMode = 'words'): ReadTerm[] {
  const found = [...text.toWellFormed().replace(/[“”„]/g, '"').matchAll(TERM)];
  if (found.length > MAX_TERMS)
    throw invalidField('text', 'too_many_conditions', `Use at most ${MAX_TERMS} words.`);

  const faults: Fault[] = [];
  const terms = found.flatMap((match): ReadTerm[] => {
    const [, minus, name, comparison, phrase, word] = match;
    try {
      const term = { name, comparison, value: phrase ?? word ?? '', quoted: !word, broad: mode === 'broad' };
      const meaning = meaningOf(term, context);
      if (!meaning) return [];
      const holds = minus ? not(meaning.holds) : meaning.holds;
      return [{ ...meaning, holds, negated: Boolean(minus), span: match.indices?.[5] }];
    } catch (error) {
      if (!(error instanceof BadFilter)) throw error;
      faults.push({ field: name ?? 'text', code: error.code, detail: error.message });
      return [];
    }
  });
  if (faults.length > 0) throw invalid('invalid_filter', faults);
  return terms;
}

/** What people type into a search box: words, "phrases", -exclusions and field:value. All must hold. */
export function parseText(text: string, context: FilterContext, mode?: TextMode): Condition {
  const terms = readTerms(text, context, mode);
  if (terms.length > 0 || text.trim() === '') return and(...terms.map(({ holds }) => holds));
  // Punctuation alone makes no word, and may still be in a name.
  return some(builtInColumn('path'), { op: 'contains', text: text.trim().toWellFormed() });
}

function seeking({ value, quoted, broad }: Term, where: Where): Meaning | undefined {
  const sought = seek(value, { whole: quoted, broad }, where);
  return sought && { sought, holds: findsSought(sought) };
}

function meaningOf(term: Term, context: FilterContext): Meaning | undefined {
  const { name, value, broad } = term;
  if (name !== undefined && isContent(name, context))
    return seeking(term, { content: true }) ?? { holds: or() };
  const target = name === undefined ? undefined : targetNamed(name, context);
  if (target) return meaningInField(target, term, context);
  const fields = [...context.fields.values()].map(fieldTarget);
  const everywhere = { name: true, path: true, attributes: true, fields, content: broad };
  return seeking({ ...term, value: name === undefined ? value : `${name} ${value}` }, everywhere);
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

function meaningInField(target: Target, term: Term, context: FilterContext): Meaning {
  const { comparison, value, quoted, broad } = term;
  const apply = (operator: string, input: unknown): Meaning => ({
    holds: applyOperator(target, operator, input, context),
  });
  const { kind, source } = target.column;
  if (value === '*' && !quoted) return apply('_nnull', true);
  if (kind === 'boolean') return apply('_eq', own(TRUTHS, value.toLowerCase()) ?? value);
  if (comparison) return apply(COMPARISONS[comparison] ?? '_eq', value);
  if (kind === 'number' || kind === 'date') {
    return value.includes('..') ? apply('_between', value.split('..')) : apply('_eq', value);
  }
  if (target.name === '$path') return seeking(term, { name: true, path: true }) ?? apply('_contains', value);
  if (target.name === '$name') {
    const { holds } = apply('_icontains', value);
    const byWords = seeking(term, { name: true });
    return { sought: byWords?.sought, holds: broad && byWords ? or(holds, byWords.holds) : holds };
  }
  if (source !== 'field') return apply(target.name === '$contentType' ? '_icontains' : '_eq', value);
  if (target.field?.type === 'file' || value.startsWith('$CURRENT_')) return apply('_eq', value);
  const whole = quoted || target.field?.type === 'select';
  return seeking({ ...term, quoted: whole }, { fields: [target] }) ?? apply('_contains', value);
}
