import { datesIn } from '../text/dates.ts';
import { findLabels, type Label, mentions } from '../text/labels.ts';
import { cellsRightOf, fold, type Spot, spotBelow } from '../text/layout.ts';
import { asPrinted, bestOf, type Candidate, DOUBTFUL, type Sheet } from './candidates.ts';
import { columnHeadings, INVOICE_WORD, LEGAL_FORM, partyLabels } from './vocabulary.ts';

const LINES_IN_BLOCK = 4;
const LINES_IN_LETTERHEAD = 12;
const NAME_LABEL = /^(?:name|nom|naam|nombre|firma|company|razon social) ?: ?/;
const SEPARATOR = / [-–|•·] |, (?!Inc|LLC|Ltd|S\.? ?[AL])/;

function couldBeName(text: string): boolean {
  const folded = fold(text);
  const isHeading = folded.split(' ').length < 3 && columnHeadings.some(([, words]) => words.test(folded));
  const isLabel = Object.values(partyLabels).some((words) => folded.replace(words, '').length < 2);
  return (
    /\p{L}{2}/u.test(text) &&
    text.length <= 80 &&
    !/[:@]|www\.|^\d+,? |\d{3}|^(?:page|seite|pagina|ship|deliver|original|copy|welcome|thank|date|datum|fecha)/.test(
      folded,
    ) &&
    (LEGAL_FORM.test(text) || !(isHeading || isLabel || mentions(text, INVOICE_WORD))) &&
    datesIn(text).length === 0
  );
}

/** The name in a block such as "Bill to", past lines like "Number: 17". */
function nameInBlock(heading: Spot): Candidate<string> | undefined {
  let spot = spotBelow(heading);
  for (let count = 0; spot && count < LINES_IN_BLOCK; count++, spot = spotBelow(spot)) {
    const { text } = spot.cell;
    const label = NAME_LABEL.exec(fold(text))?.[0];
    const beside = cellsRightOf(spot)[0]?.text ?? '';
    const value = label === undefined ? text : text.slice(label.length) || beside;
    const isEntry = label === undefined && (text.includes(':') || beside.startsWith(':'));
    if (isEntry) continue;
    if (!couldBeName(value)) return undefined;
    return { value, confidence: asPrinted(0.9, spot.cell), text: `${heading.cell.text} ${value}` };
  }
  return undefined;
}

function nameAt({ spot, before, neighbours: [next] }: Label): Candidate<string>[] {
  if (before !== '') return [];
  const { text } = spot.cell;
  if (next?.where === 'after') {
    const [value = ''] = next.text.split(SEPARATOR);
    const hasColon = text.slice(0, -next.text.length).includes(':');
    return hasColon && couldBeName(value) ? [{ value, confidence: asPrinted(0.9, spot.cell), text }] : [];
  }
  const isClose = next?.where === 'right' && next.cell.left - spot.cell.right < 8 * spot.cell.height;
  if (next && isClose && text.endsWith(':') && couldBeName(next.text)) {
    return [{ value: next.text, confidence: asPrinted(0.88, next.cell), text: `${text} ${next.text}` }];
  }
  const name = nameInBlock(spot);
  return name ? [name] : [];
}

function lettersOf(text: string): string {
  return fold(text).replace(/[^a-z\d]/g, '');
}

/** Whether a web or mail address in the document is this company's. */
function ownsDomain(name: string, { text }: Sheet): boolean {
  const letters = lettersOf(name);
  const domains = [...text.matchAll(/(?:@|www\.|https?:\/\/(?!www))([\w-]{4,})\./gi)];
  return domains.some(([, domain = '']) => letters.startsWith(lettersOf(domain).slice(0, 8)));
}

/** A letterhead has no label, and the buyer's address looks much like it, so it takes several signs to be sure. */
function letterheads(sheet: Sheet, buyer: string | undefined): Candidate<string>[] {
  const names = sheet.spots
    .filter(({ row, line }) => line.page === 1 && row < LINES_IN_LETTERHEAD)
    .map(({ cell, row }) => ({ cell, row, value: cell.text.split(SEPARATOR)[0] ?? '' }))
    .filter(({ value }) => couldBeName(value) && value !== buyer);
  return names.flatMap(({ cell, row, value }, index) => {
    const isFirst = index === 0 && row < 3;
    const isCompany = LEGAL_FORM.test(value);
    if (!isFirst && !isCompany) return [];
    const signs = [
      isFirst,
      isCompany,
      value === cell.text,
      ownsDomain(value, sheet),
      sheet.text.split(value).length > 2 && isFirst,
      buyer !== undefined,
    ];
    const confidence = Math.min(0.86, 0.42 + 0.11 * signs.filter(Boolean).length);
    return [{ value, confidence: asPrinted(confidence, cell), text: cell.text }];
  });
}

export function readParties(sheet: Sheet): Record<'seller' | 'buyer', Candidate<string> | undefined> {
  const [buyer] = findLabels(sheet.spots, partyLabels.buyer).flatMap(nameAt);
  const [labelled] = findLabels(sheet.spots, partyLabels.seller).flatMap(nameAt);
  const seller = labelled ?? bestOf(letterheads(sheet, buyer?.value));
  const isSame = seller && seller.value === buyer?.value;
  return { buyer, seller: isSame ? { ...seller, confidence: DOUBTFUL } : seller };
}
