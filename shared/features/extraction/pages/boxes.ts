import type { Box } from '../../../contract/values.ts';
import type { Finding, Findings } from '../findings.ts';
import type { Sheet } from '../invoice/candidates.ts';
import { currenciesIn } from '../text/currencies.ts';
import { type Cell, fold, type Page, spotBelow } from '../text/layout.ts';
import { wordsIn } from '../text/spans.ts';
import { type Place, placesOf } from './places.ts';

/** In heights of the type, from the baseline. */
const [ASCENT, DESCENT] = [0.85, 0.25];

/** The size of a page as its file shows it, and the quarter turns that make it upright. */
export function asStored({ width, height, angle = 0 }: Page): {
  width: number;
  height: number;
  turn: number;
} {
  const quarters = ((Math.round(angle / (Math.PI / 2)) % 4) + 4) % 4;
  return quarters % 2 === 0
    ? { width, height, turn: 90 * quarters }
    : { width: height, height: width, turn: 90 * quarters };
}

/** The box around these words on the page as its file shows it, so before it was turned upright. */
function boxAround(words: Cell[], page: Page, number: number): Box {
  const stored = asStored(page);
  const [cos, sin] = [Math.cos(page.angle ?? 0), Math.sin(page.angle ?? 0)];
  const corners = words.flatMap(({ left, right, y, height }) =>
    [left, right].flatMap((x) =>
      [y - ASCENT * height, y + DESCENT * height].map((down) => ({
        x: x - page.width / 2,
        y: down - page.height / 2,
      })),
    ),
  );
  const fraction = (value: number): number =>
    Math.round(Math.min(1, Math.max(0, value + 0.5)) * 10_000) / 10_000;
  const across = corners.map(({ x, y }) => fraction((x * cos + y * sin) / stored.width));
  const down = corners.map(({ x, y }) => fraction((y * cos - x * sin) / stored.height));
  return {
    page: number,
    left: Math.min(...across),
    top: Math.min(...down),
    right: Math.max(...across),
    bottom: Math.max(...down),
  };
}

export function boxOf({ spot, start, end }: Place, pages: Page[]): Box | undefined {
  const page = pages[spot.line.page - 1];
  const words = wordsIn(spot.cell, start, end);
  return page && words.length > 0 ? boxAround(words, page, spot.line.page) : undefined;
}

function placesOfFinding(name: string, { value, text }: Finding, sheet: Sheet): Place[] {
  const amount = typeof value === 'object' ? (value as { amount?: unknown } | null)?.amount : value;
  if (typeof amount === 'number') return placesOf(sheet, 'amount', amount);
  if (name === 'invoice.currency') {
    return sheet.spots.flatMap((spot) =>
      currenciesIn(spot.cell.text).map(({ start, written }) => ({
        spot,
        start,
        end: start + written.length,
      })),
    );
  }
  const asText =
    typeof value === 'string' ? placesOf(sheet, /^\d{4}-\d\d-\d\d/.test(value) ? 'day' : 'text', value) : [];
  return asText.length > 0 ? asText : placesOf(sheet, 'text', text);
}

/** A value that is worked out, such as the sum of two rates of tax, is marked by the line that its quote begins with. */
function lineOfQuote(quote: string, { spots }: Sheet): Place[] {
  const first = fold(quote.split('; ')[0] ?? '').replaceAll(' ', '');
  const line =
    first.length > 3 && spots.find((spot) => fold(spot.line.text).replaceAll(' ', '').includes(first))?.line;
  return spots
    .filter((spot) => spot.line === line)
    .map((spot) => ({ spot, start: 0, end: spot.cell.text.length }));
}

/** Of several places with the value, the one that has most of the quote around it. Sums stand last, and the rest first. */
function sourceOf(name: string, finding: Finding, sheet: Sheet, pages: Page[]): Box | undefined {
  const quoted = fold(finding.text).split(' ');
  const likeness = ({ spot }: Place): number => {
    const among = (text = ''): number => quoted.filter((word) => fold(text).includes(word)).length;
    return 2 * among(spot.line.text) + among(`${spotBelow(spot, -1)?.cell.text} ${spot.cell.text}`);
  };
  const places = placesOfFinding(name, finding, sheet);
  const [best] = (typeof finding.value === 'number' ? places.reverse() : places)
    .slice(0, 50)
    .sort((one, other) => likeness(other) - likeness(one));
  if (best) return boxOf(best, pages);
  const line = lineOfQuote(finding.text, sheet);
  const number = line[0]?.spot.line.page ?? 0;
  const page = pages[number - 1];
  return (
    page &&
    boxAround(
      line.map(({ spot }) => spot.cell),
      page,
      number,
    )
  );
}

/** Gives each value that stands on a page its place there. */
export function withBoxes(findings: Findings, sheet: Sheet, pages: Page[]): Findings {
  const entries = Object.entries(findings).map(([name, finding]) => {
    const isPrinted = /^(?:invoice\.|custom\.|ask:|learned:)/.test(name);
    const box = finding.box ?? (isPrinted ? sourceOf(name, finding, sheet, pages) : undefined);
    return [name, box ? { ...finding, box } : finding];
  });
  return Object.fromEntries(entries);
}
