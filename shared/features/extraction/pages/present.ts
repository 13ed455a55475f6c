import type { DocumentPages, Word } from '../../../contract/review.ts';
import type { Sheet } from '../invoice/candidates.ts';
import { sheetOf } from '../invoice/printed.ts';
import type { Page, Spot } from '../text/layout.ts';
import { asStored, boxOf } from './boxes.ts';
import type { KeptPages } from './kept-pages.ts';
import { figuresIn } from './places.ts';

/** So many fit an answer of Lambda. */
const MAX_WORDS = 12_000;

function wordsAt(spot: Spot, sheet: Sheet, pages: Page[]): Word[] {
  const [amounts, dates] = [figuresIn(spot, 'amount', sheet), figuresIn(spot, 'day', sheet)];
  return [...spot.cell.text.matchAll(/\S+/g)].flatMap(({ 0: text, index: start }) => {
    const end = start + text.length;
    const box = boxOf({ spot, start, end }, pages);
    const [amount, date] = [amounts, dates].map(
      (figures) => figures.find((figure) => figure.start < end && figure.end > start)?.values,
    );
    const day = date?.[sheet.dateOrder === 'dayFirst' ? 0 : 1];
    return box
      ? [
          {
            text,
            box,
            startsCell: start === 0 || undefined,
            amount: amount?.[0] as number | undefined,
            date: day as string | undefined,
          },
        ]
      : [];
  });
}

export function presentPages({ pages, findings }: KeptPages): DocumentPages {
  const sheet = sheetOf(pages);
  const shown = pages.map((page, index) => ({
    number: index + 1,
    ...asStored(page),
    isFlowing: page.isFlowing ?? false,
    lines: [] as Word[][],
  }));
  let count = 0;
  for (const [line, spots] of Map.groupBy(sheet.spots, (spot) => spot.line)) {
    if (count > MAX_WORDS) break;
    const words = spots.flatMap((spot) => wordsAt(spot, sheet, pages));
    shown[line.page - 1]?.lines.push(words);
    count += words.length;
  }
  const stated = Object.entries(findings).filter(([, { extractor }]) => extractor === 'e-invoice');
  const invoice = Object.fromEntries(
    stated.map(([name, { value }]) => [name.slice('invoice.'.length), value]),
  );
  return { pages: shown, invoice: stated.length > 0 ? invoice : undefined };
}
