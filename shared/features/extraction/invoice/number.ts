import { datesIn } from '../text/dates.ts';
import { findLabels, type Label, mentions, type Neighbour, quoteOf, standsAlone } from '../text/labels.ts';
import { asPrinted, bestOf, type Candidate, type Sheet } from './candidates.ts';
import { ANOTHER_DOCUMENT, numberLabels, REFERRING, TITLE } from './vocabulary.ts';

/** Such as `2024-017`, `INV 0042` or `018304 / 28865`. */
const IDENTIFIER = /^(?:[A-Z]{1,4} (?=\d))?[A-Za-z\d](?:[\w./-]| [/-] (?=\d))*/;
const LINES_UNDER_TITLE = 4;
const LINES_IN_HEAD = 12;

export function identifierIn({ text, where }: Neighbour): string | undefined {
  const identifier = IDENTIFIER.exec(text)?.[0].replace(/[./-]+$/, '');
  if (!identifier || !/\d/.test(identifier) || identifier.length > 40) return undefined;
  const rest = text.slice(identifier.length);
  const [date] = datesIn(text);
  const isDate = date?.start === 0 && date.end >= identifier.length;
  const isAmount = /^\d+\.\d\d$/.test(identifier) || /^(?:,\d| ?[%€])/.test(rest);
  // In another cell, digits that words follow are more often the start of an address.
  const isPhrase = where !== 'after' && /^\d+$/.test(identifier) && /^,? (?!vom|du|van|of)\p{L}/u.test(rest);
  if (isDate || isAmount || isPhrase) return undefined;
  return /^\d+(?: \d+)+$/.test(text) ? text : identifier;
}

function candidatesAt(label: Label, confidence: number): Candidate<string>[] {
  if (REFERRING.test(label.before)) return [];
  for (const neighbour of label.neighbours) {
    const value = identifierIn(neighbour);
    if (value === undefined) continue;
    // A label with a sentence before it is often about another invoice.
    const isProse = label.before.trim().split(' ').length > 2 && !standsAlone(label);
    const placed = confidence - (isProse ? 0.15 : 0) - (label.spot.line.page > 1 ? 0.05 : 0);
    return [{ value, confidence: asPrinted(placed, neighbour.cell, value), text: quoteOf(label, neighbour) }];
  }
  return [];
}

function isUnderTitle({ spot: { lines, row } }: Label): boolean {
  const above = lines.slice(Math.max(0, row - LINES_UNDER_TITLE), row + 1);
  return above.some(({ cells }) => cells.some(({ text }) => text.length < 40 && mentions(text, TITLE)));
}

/** A number beside a bare title must look like one, since anything may stand there. */
function besideTitle(label: Label): Label {
  const fits = ({ where, text }: Neighbour): boolean =>
    where === 'after' || (/^\S{4,}$/.test(text) && !/^\d{3}[-.]\d{3}[-.]\d{4}$/.test(text));
  return { ...label, neighbours: label.neighbours.filter(fits) };
}

/** As in "Rechnung des Versicherers (575) Nr. 17 vom 18.04.2026", where other words part the title from its number. */
function endsTitle({ spot, before, neighbours }: Label): boolean {
  const isDated = /^\S+ (?:vom|du|van|dated) \d/.test(neighbours[0]?.text ?? '');
  return (
    spot.row < LINES_IN_HEAD && isDated && before.search(TITLE) === 0 && !mentions(before, ANOTHER_DOCUMENT)
  );
}

export function readNumber({ spots }: Sheet): Candidate<string> | undefined {
  const bare = findLabels(spots, numberLabels.bare).filter(
    (label) => label.before === '' && isUnderTitle(label),
  );
  const titles = findLabels(spots, TITLE).filter(({ before }) => /^(?:tax |sales )?$/.test(before));
  return bestOf([
    ...findLabels(spots, numberLabels.invoice).flatMap((label) => candidatesAt(label, 0.95)),
    ...titles.flatMap((label) => candidatesAt(besideTitle(label), 0.89)),
    ...findLabels(spots, numberLabels.bare)
      .filter(endsTitle)
      .flatMap((label) => candidatesAt({ ...label, before: '' }, 0.87)),
    ...findLabels(spots, numberLabels.receipt).flatMap((label) => candidatesAt(label, 0.85)),
    ...bare.flatMap((label) => candidatesAt(label, 0.81)).slice(0, 1),
  ]);
}
