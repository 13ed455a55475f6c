import { RE2JS } from 're2js';
import type { Area, InvoicePart, LinePart, Rule, Template } from '../../../contract/extraction.ts';
import { own } from '../../../util/collections.ts';
import type { Findings } from '../findings.ts';
import { customRuleOf, keyFor, type PrintedKind, type Question } from '../names.ts';
import { amountsIn } from '../text/amounts.ts';
import { currenciesIn } from '../text/currencies.ts';
import { datesIn } from '../text/dates.ts';
import { ibansIn } from '../text/iban.ts';
import { anyOf, findLabels, type Neighbour, quoteOf, standsAlone } from '../text/labels.ts';
import { fold, linesOf, type Page, textOf, tidy } from '../text/layout.ts';
import { asPrinted, type Candidate, dateCandidate, type Sheet } from './candidates.ts';
import { type InvoiceCandidates, isTotalsLine } from './general.ts';
import { identifierIn } from './number.ts';
import { readTable } from './table.ts';

const BY_TEMPLATE = 0.95;

function plain(text: string): string {
  return fold(tidy(text));
}

export function missingKeywords({ keywords }: Template, text: string): string[] {
  const searched = plain(text);
  return keywords.filter((keyword) => !searched.includes(plain(keyword)));
}

/** Of the templates whose keywords are all there, the one with the most. */
export function pickTemplate(templates: Template[], text: string): Template | undefined {
  return templates
    .filter((template) => missingKeywords(template, text).length === 0)
    .sort((one, other) => other.keywords.length - one.keywords.length || (one.key < other.key ? -1 : 1))[0];
}

type Kind = PrintedKind | 'identifier' | 'currency' | 'iban';

const KINDS: Partial<Record<InvoicePart, Kind>> = {
  number: 'identifier',
  date: 'day',
  dueDate: 'day',
  currency: 'currency',
  total: 'amount',
  net: 'amount',
  tax: 'amount',
  iban: 'iban',
};

type Evidence = Omit<Candidate<unknown>, 'value'>;

function readAs(
  kind: Kind,
  written: string,
  sheet: Sheet,
  { confidence, text }: Evidence,
): Candidate<unknown> | undefined {
  let value: unknown = tidy(written) || undefined;
  if (kind === 'day') {
    const [date] = datesIn(written);
    return date && dateCandidate(date, sheet, confidence, text);
  }
  if (kind === 'iban') value = ibansIn(written)[0]?.value;
  if (kind === 'currency') {
    const name = currenciesIn(written)[0]?.name ?? /^[A-Z]{3}$/.exec(written)?.[0] ?? '';
    value = Object.hasOwn(sheet.signs, name) ? sheet.signs[name] : name || undefined;
  }
  if (kind === 'number') value = amountsIn(written, sheet.decimalMark)[0]?.value;
  if (kind === 'amount') {
    const amounts = amountsIn(written, sheet.decimalMark).filter(({ isPercent }) => !isPercent);
    value = (amounts.find(({ isMoney }) => isMoney) ?? amounts[0])?.value;
  }
  return value === undefined ? undefined : { value, confidence, text };
}

/** Reads a part's value from text that is known to hold it. */
export function readPart(
  part: InvoicePart,
  written: string,
  sheet: Sheet,
  evidence: Evidence,
): Candidate<unknown> | undefined {
  return readAs(KINDS[part] ?? 'text', written, sheet, evidence);
}

/** Where a value is left blank, the next thing beside or below its label is another label. */
function isAnotherLabel({ text, where }: Neighbour): boolean {
  return where !== 'after' && /^\p{L}[^:\d]{0,40}:(?: |$)/u.test(text);
}

function byLabel(kind: Kind, words: string, sheet: Sheet): Candidate<unknown> | undefined {
  const pattern = anyOf(
    plain(words)
      .replace(/ ?:$/, '')
      .replace(/[\\^$.*+?()[\]{}|]/g, '\\$&'),
  );
  const labels = findLabels(sheet.spots, pattern);
  const written = (neighbour: Neighbour): string =>
    kind === 'identifier' ? (identifierIn(neighbour) ?? '') : neighbour.text;
  const found = labels.flatMap((label) =>
    label.neighbours.flatMap((neighbour) => {
      if (isAnotherLabel(neighbour)) return [];
      const evidence = {
        confidence: asPrinted(BY_TEMPLATE, neighbour.cell),
        text: quoteOf(label, neighbour),
      };
      const candidate = readAs(kind, written(neighbour), sheet, evidence);
      // "Total" may also end a longer label, begin one, or head a column.
      const isLoose =
        neighbour.where === 'below' || (neighbour.where === 'after' && /^\p{Ll}{3}/u.test(neighbour.text));
      return candidate ? [{ candidate, rank: Number(!standsAlone(label)) * 2 + Number(isLoose) }] : [];
    }),
  );
  return found.sort((one, other) => one.rank - other.rank)[0]?.candidate;
}

function textInArea(area: Area, pages: Page[]): string {
  const page = area.page === -1 ? pages.at(-1) : pages[area.page - 1];
  if (!page) return '';
  const pieces = page.pieces.filter(({ left, right, y, height }) => {
    const across = (left + right) / 2 / page.width;
    const down = (y - height / 2) / page.height;
    return across >= area.left && across <= area.right && down >= area.top && down <= area.bottom;
  });
  return textOf(linesOf([{ ...page, pieces }]));
}

function byRule(kind: Kind, rule: Rule, sheet: Sheet, pages: Page[]): Candidate<unknown> | undefined {
  if (rule.label !== undefined) return byLabel(kind, rule.label, sheet);
  if (rule.pattern !== undefined) {
    const matcher = RE2JS.compile(rule.pattern, RE2JS.MULTILINE).matcher(sheet.text);
    if (!matcher.find()) return undefined;
    const written = matcher.group(matcher.groupCount() > 0 ? 1 : 0) ?? '';
    return readAs(kind, written, sheet, { confidence: BY_TEMPLATE, text: matcher.group(0) ?? '' });
  }
  const text = rule.area ? textInArea(rule.area, pages) : (rule.value ?? '');
  return readAs(kind, text, sheet, { confidence: rule.area ? BY_TEMPLATE : 1, text });
}

function linesBy(
  { columns, end }: NonNullable<Template['lines']>,
  sheet: Sheet,
): Candidate<unknown> | undefined {
  const headings = Object.entries(columns) as [LinePart, string][];
  const longestFirst = headings.toSorted(([, one], [, other]) => other.length - one.length);
  const table = readTable(sheet, {
    partOf: (heading) => longestFirst.find(([, words]) => plain(heading).startsWith(plain(words)))?.[0],
    isHeader: (parts) => headings.every(([part]) => parts.includes(part)),
    isEnd: (line) => (end === undefined ? isTotalsLine(line) : plain(line.text).includes(plain(end))),
  });
  return table && { value: table.rows, confidence: BY_TEMPLATE, text: table.text };
}

export function readByTemplate(template: Template, sheet: Sheet, pages: Page[]): InvoiceCandidates {
  const found: InvoiceCandidates = {};
  for (const [part, rule] of Object.entries(template.fields) as [InvoicePart, Rule][]) {
    const candidate = byRule(KINDS[part] ?? 'text', rule, sheet, pages);
    if (candidate) found[part] = candidate;
  }
  const lines = template.lines && linesBy(template.lines, sheet);
  return lines ? { ...found, lines } : found;
}

/** What the template's custom rules find, each read as its field asks. */
export function readCustom(template: Template, questions: Question[], sheet: Sheet, pages: Page[]): Findings {
  const found = questions.flatMap(({ name, field, kind }) => {
    const rule = own(template.custom, customRuleOf(name) ?? '');
    const candidate = rule && byRule(kind, rule, sheet, pages);
    return candidate ? [[keyFor(name, field), { ...candidate, extractor: `template:${template.key}` }]] : [];
  });
  return Object.fromEntries(found);
}
