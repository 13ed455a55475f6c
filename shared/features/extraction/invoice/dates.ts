import { type DateInText, datesIn } from '../text/dates.ts';
import { findLabels, type Label, mentions, quoteOf, standsAlone } from '../text/labels.ts';
import { type Cell, fold, type Spot } from '../text/layout.ts';
import { asPrinted, bestOf, type Candidate, DOUBTFUL, dateCandidate, type Sheet } from './candidates.ts';
import {
  ANOTHER_DOCUMENT,
  columnHeadings,
  dateLabels,
  HYPOTHETICAL,
  numberLabels,
  PAYING,
  REFERRING,
  TITLE,
} from './vocabulary.ts';

const LINES_IN_HEAD = 12;

/** What may stand between a label and its date: a weekday, or "le". */
const LEAD_IN = /^(?:\p{L}{2,10}(?:day|tag|dag|di)|mon|tue|wed|thu|fri|sat|sun|le|am|on|el)?[.,]? ?$/iu;

/** As in "Berlin, den 5. März 2026". */
const PLACE = /^(?:Fait à |A |À |En )?\p{Lu}[\p{L} .-]{2,30},(?: den| le| a)? $/u;

const TIME = /(?<!\d[.,])[0-2]?\d ?: ?[0-5]\d/;
const NOT_OF_THE_SALE =
  /valid|expir|until|before|gultig|\bbis\b|jusqu|geldig|hasta|entry|\bin\b|from|since|due|member/;

/** A date that OCR has read in the same way twice is not misread. */
function asLegible(confidence: number, { text }: Sheet, cell: Cell, written: string): number {
  return text.split(written).length > 2 ? confidence : asPrinted(confidence, cell, written);
}

function datesAt(sheet: Sheet, labels: Label[], confidence: number): Candidate<string>[] {
  return labels.flatMap((label) => {
    for (const neighbour of label.neighbours) {
      const [date] = datesIn(neighbour.text);
      if (!date || !LEAD_IN.test(neighbour.text.slice(0, date.start))) continue;
      const placed = neighbour.where === 'below' ? confidence - 0.04 : confidence;
      const printed = asLegible(placed, sheet, neighbour.cell, neighbour.text.slice(date.start, date.end));
      return [dateCandidate(date, sheet, printed, quoteOf(label, neighbour))];
    }
    return [];
  });
}

/** "vom" or "du", in a line that names the invoice and its number. */
function joinsTitle({ spot: { line, lines, row } }: Label): boolean {
  const [first] = line.cells;
  const heading = `${lines[row - 1]?.text ?? ''} ${line.text}`;
  const opening = first?.text.split(' ', 2).join(' ') ?? '';
  const isNamed =
    mentions(opening, TITLE) || (mentions(opening, numberLabels.bare) && mentions(heading, TITLE));
  return isNamed && !mentions(line.text, ANOTHER_DOCUMENT);
}

/** "Date" among the headings of a table says nothing of the invoice's own. */
function headsTable({ spot: { line } }: Label): boolean {
  const isHeading = ({ text }: Cell): boolean => columnHeadings.some(([, words]) => words.test(fold(text)));
  return !/\d/.test(line.text) && line.cells.slice(1).filter(isHeading).length > 1;
}

/** A date that has a line of the head to itself, and no label above it, is that of the letter. */
function isDateline({ lines, line, row }: Spot, { start, end }: DateInText): boolean {
  const isLabelled = /dat|fecha|period|due|:$/i.test(lines[row - 1]?.text ?? '');
  return row < LINES_IN_HEAD && end - start === line.text.length && !isLabelled;
}

function hasOneDate({ text }: Sheet): boolean {
  return new Set(datesIn(text).map(({ dayFirst }) => dayFirst)).size === 1;
}

function unlabelledDates(sheet: Sheet, dueDate: string | undefined): Candidate<string>[] {
  const all = sheet.spots.flatMap((spot) => datesIn(spot.cell.text).map((date) => ({ spot, date })));
  const isOnlyDate = hasOneDate(sheet);
  return all
    .map(({ spot, date }) => {
      const { cell, line } = spot;
      const before = cell.text.slice(0, date.start);
      const leftwards = line.cells[line.cells.indexOf(cell) - 1]?.text ?? '';
      const followsLabel = /\p{L}\D*$/u.test(leftwards) && !mentions(leftwards, TITLE);
      const isBare = !followsLabel && !/\p{L}{4}/u.test(before);
      let confidence = isBare ? DOUBTFUL : 0.3;
      if (PLACE.test(before) || isDateline(spot, date) || (isOnlyDate && isBare)) confidence = 0.8;
      else if (isOnlyDate) confidence = 0.7;
      // A till prints the time of the sale beside its date.
      if (
        TIME.test(line.text) &&
        !NOT_OF_THE_SALE.test(fold(line.text)) &&
        (isOnlyDate || isBare || sheet.isScan)
      )
        confidence = 0.82;
      const written = cell.text.slice(date.start, date.end);
      return dateCandidate(date, sheet, asLegible(confidence, sheet, cell, written), cell.text);
    })
    .filter(({ value, confidence }) => value !== dueDate && confidence > 0.3);
}

export function readDates(sheet: Sheet): Record<'date' | 'dueDate', Candidate<string> | undefined> {
  const labelled = (words: RegExp): Label[] =>
    findLabels(sheet.spots, words).filter(({ before }) => !REFERRING.test(before));
  const isProse = ({ before }: Label): boolean => before.trim().split(' ').length > 3;
  const due = labelled(dateLabels.due);
  const terms = labelled(dateLabels.terms);
  const isOneTerm =
    !mentions(sheet.text, HYPOTHETICAL) && terms.every(({ spot }) => mentions(spot.line.text, PAYING));
  const dueDate = bestOf([
    ...datesAt(
      sheet,
      due.filter((label) => !isProse(label)),
      0.92,
    ),
    ...datesAt(sheet, due.filter(isProse), 0.8),
    // Terms of payment often name several dates, each with its own discount.
    ...datesAt(sheet, terms, isOneTerm ? 0.8 : 0.7),
  ]);
  const date = bestOf([
    ...datesAt(sheet, labelled(dateLabels.issue), 0.97),
    ...datesAt(sheet, labelled(dateLabels.joining).filter(joinsTitle), 0.89),
    ...datesAt(
      sheet,
      labelled(dateLabels.bare).filter((label) => standsAlone(label) && !headsTable(label)),
      0.88,
    ).filter(({ value }, index) => index === 0 || value !== dueDate?.value),
    ...datesAt(sheet, labelled(dateLabels.sale), hasOneDate(sheet) ? 0.84 : 0.65),
    ...unlabelledDates(sheet, dueDate?.value),
  ]);
  const isBackwards = date && dueDate && dueDate.value < date.value;
  return { date, dueDate: isBackwards ? { ...dueDate, confidence: DOUBTFUL / 2 } : dueDate };
}
