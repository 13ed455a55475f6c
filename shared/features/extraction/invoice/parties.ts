import { datesIn } from '../text/dates.ts';
import { findLabels, type Label, mentions } from '../text/labels.ts';
import { cellsRightOf, fold, type Spot, spotBelow, textOf } from '../text/layout.ts';
import { asSpelled, bestOf, type Candidate, doubted, type Sheet } from './candidates.ts';
import { isAddress, REGISTRATION, shopName } from './shop-name.ts';
import { columnHeadings, INVOICE_WORD, LEGAL_FORM, partyLabels } from './vocabulary.ts';

const LINES_IN_BLOCK = 4;
const LINES_IN_LETTERHEAD = 12;
const LINES_IN_FOOTER = 5;
const MAX_CELLS = 1000;
const MOST_LETTERS_ON_ROLL = 64;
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
    const isBeside = !text.includes(value);
    const isEntry = label === undefined && (text.includes(':') || beside.startsWith(':'));
    if (isEntry) continue;
    if (!couldBeName(value)) return undefined;
    return {
      value,
      confidence: asSpelled(0.9, isBeside ? (cellsRightOf(spot)[0] ?? spot.cell) : spot.cell, value),
      text: `${heading.cell.text} ${value}`,
    };
  }
  return undefined;
}

function nameAt({ spot, before, neighbours: [next] }: Label): Candidate<string>[] {
  if (before !== '') return [];
  const { text } = spot.cell;
  if (next?.where === 'after') {
    const [value = ''] = next.text.replace(/,$/, '').split(SEPARATOR);
    const hasColon = text.slice(0, -next.text.length).includes(':');
    return hasColon && couldBeName(value)
      ? [{ value, confidence: asSpelled(0.9, spot.cell, value), text }]
      : [];
  }
  const isClose = next?.where === 'right' && next.cell.left - spot.cell.right < 8 * spot.cell.height;
  if (next && isClose && text.endsWith(':') && couldBeName(next.text)) {
    return [
      { value: next.text, confidence: asSpelled(0.88, next.cell, next.text), text: `${text} ${next.text}` },
    ];
  }
  const name = nameInBlock(spot);
  return name ? [name] : [];
}

/** A till's roll holds about 50 letters to a line, and a page twice as many. */
function isNarrow({ spots }: Sheet): boolean {
  const cells = spots.map(({ cell }) => cell).filter(({ text }) => text.length > 8);
  const letterWidths = cells
    .map(({ left, right, text }) => (right - left) / text.length)
    .sort((one, other) => one - other);
  const width =
    Math.max(...spots.map(({ cell }) => cell.right)) - Math.min(...spots.map(({ cell }) => cell.left));
  return width < MOST_LETTERS_ON_ROLL * (letterWidths[Math.floor(letterWidths.length / 2)] ?? 0);
}

function lettersOf(text: string): string {
  return fold(text).replace(/[^a-z\d]/g, '');
}

/** Whether a web or mail address in the document is this company's. */
function ownsDomain(name: string, domains: string[]): boolean {
  const [firstWord = ''] = name.split(' ').map(lettersOf);
  return domains.some(
    (domain) =>
      lettersOf(name).startsWith(domain.slice(0, 8)) ||
      (firstWord.length > 3 && domain.startsWith(firstWord)),
  );
}

/** A letterhead has no label, and the buyer's address looks much like it, so it takes several signs to be sure. */
function letterheads({ spots, lines, text }: Sheet, buyer: string | undefined): Candidate<string>[] {
  const addresses = text.matchAll(/(?:@|www\.|https?:\/\/(?!www))([\w-]{4,60})\./gi);
  const domains = [...new Set([...addresses].map(([, domain = '']) => lettersOf(domain)))].filter(Boolean);
  const footer = textOf(
    lines
      .filter(({ page }) => page === 1)
      .slice(LINES_IN_FOOTER)
      .slice(-LINES_IN_FOOTER),
  );
  const names = spots
    .filter(({ line }) => line.page === 1)
    .slice(0, MAX_CELLS)
    .map(({ cell, row }) => ({
      cell,
      row,
      value: cell.text.split(SEPARATOR)[0]?.replace(REGISTRATION, '') ?? '',
    }))
    .filter(({ value }) => couldBeName(value) && !isAddress(value) && value !== buyer);
  const companies = new Set(names.map(({ value }) => value).filter((name) => LEGAL_FORM.test(name)));

  return names.flatMap(({ cell, row, value }, index) => {
    const isFirst = index === 0 && row < 3;
    const isCompany = companies.has(value);
    const isWhole = value === cell.text.replace(REGISTRATION, '');
    const hasDomain = ownsDomain(value, domains);
    // The sender's address in one line, above the window of the envelope or at the foot.
    const isSenderLine =
      cell.text.split(SEPARATOR).length > 2 && /\b\d{4,5} ?(?:[A-Z]{2} )?\p{Lu}/u.test(cell.text);
    const isInFooter = footer.includes(value);
    const isPlaced =
      hasDomain || isSenderLine || row < LINES_IN_LETTERHEAD || (isInFooter && buyer !== undefined);
    if (!isFirst && !(isCompany && isPlaced)) return [];
    const isOnlyCompany = isFirst && isWhole && isCompany && companies.size === 1;
    const signs = [
      isFirst,
      isCompany,
      isWhole || isSenderLine,
      isSenderLine,
      isOnlyCompany,
      isFirst && (hasDomain || isSenderLine),
      hasDomain,
      isInFooter,
      buyer !== undefined,
    ];
    const confidence = Math.min(0.86, 0.42 + 0.11 * signs.filter(Boolean).length);
    return [{ value, confidence: asSpelled(confidence, cell, value), text: cell.text }];
  });
}

/** A French company states its legal form with its capital, as in "SARL au capital de". The form is no part of its name. */
function withoutStatedForm(seller: Candidate<string>, { text }: Sheet): Candidate<string> {
  const [, name, form] = /^(.+) (SARL|SASU?|EURL|SA)$/.exec(seller.value) ?? [];
  const isStatedApart = text.includes(`${form} au capital`) && !text.includes(`${seller.value} au capital`);
  return name !== undefined && isStatedApart ? { ...seller, value: name } : seller;
}

export function readParties(
  sheet: Sheet,
  isTillReceipt: boolean,
): Record<'seller' | 'buyer', Candidate<string> | undefined> {
  const [buyer] = findLabels(sheet.spots, partyLabels.buyer).flatMap(nameAt);
  const [labelled] = findLabels(sheet.spots, partyLabels.seller).flatMap(nameAt);
  const letterhead = bestOf(letterheads(sheet, buyer?.value));
  const isSlip = [isTillReceipt, sheet.isScan, isNarrow(sheet)].filter(Boolean).length > 1;
  const seller =
    labelled ??
    (isSlip ? shopName(sheet) : undefined) ??
    (letterhead && withoutStatedForm(letterhead, sheet));
  return { buyer, seller: seller && seller.value === buyer?.value ? doubted(seller) : seller };
}
