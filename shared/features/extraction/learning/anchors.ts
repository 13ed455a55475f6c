// Says where a value stands by the words around it, and finds the same place in another document.
import type { Anchor, Example } from '../../../contract/lessons.ts';
import type { Sheet } from '../invoice/candidates.ts';
import type { PrintedKind } from '../names.ts';
import { figuresIn, type Place, placesOf } from '../pages/places.ts';
import { withoutCurrencies } from '../text/currencies.ts';
import { datesIn } from '../text/dates.ts';
import { fold, type Page, type Spot, spotBelow } from '../text/layout.ts';

/** A document, made ready for finding places in it. */
export interface Paper {
  sheet: Sheet;
  pages: Page[];
}

export interface Found extends Place {
  value: string | number;
}

type Surrounding = Pick<Anchor, 'side' | 'label' | 'skip'>;

const LABEL_WORDS = 3;
const MOST_SKIPPED = 6;
const LINES_ABOVE = 2;
const MOST_PLACES = 4;

/** In fractions of the page: how far a value may be from where it stood in the example. */
const NEAR = { column: 0.15, place: 0.02 };

/** A date is one word, however it is written, and a currency is none. */
function wordsIn(text: string): string[] {
  const undated = datesIn(text).reduceRight(
    (rest, { start, end }) => `${rest.slice(0, start)}0${rest.slice(end)}`,
    text,
  );
  return fold(withoutCurrencies(undated)).match(/[\p{L}\d]+(?:[.,']\d+)*/gu) ?? [];
}

/** The last words without digits, and how many words follow them. */
function labelIn(words: string[]): { label: string; skip: number } | undefined {
  const end = words.findLastIndex((word) => !/\d/.test(word)) + 1;
  const start = words.slice(0, end).findLastIndex((word) => /\d/.test(word)) + 1;
  const label = words.slice(Math.max(start, end - LABEL_WORDS), end).join(' ');
  return end > 0 ? { label, skip: words.length - end } : undefined;
}

function surroundingsOf(spot: Spot, start: number): Surrounding[] {
  const before = wordsIn(spot.cell.text.slice(0, start));
  const own = labelIn(before);
  const found: Surrounding[] = own ? [{ side: 'after', ...own }] : [];

  let passed = before.length;
  for (const cell of spot.line.cells.slice(0, spot.line.cells.indexOf(spot.cell)).reverse()) {
    const words = wordsIn(cell.text);
    const left = labelIn(words);
    if (left) found.push({ side: 'right', label: left.label, skip: left.skip + passed });
    if (left) break;
    passed += words.length;
  }
  let above = before.length === 0 ? spotBelow(spot, -1) : undefined;
  for (let skip = 0; above && skip < LINES_ABOVE; skip++, above = spotBelow(above, -1)) {
    const label = wordsIn(/^[^\d:]*/.exec(above.cell.text)?.[0] ?? '')
      .slice(0, LABEL_WORDS)
      .join(' ');
    if (label) found.push({ side: 'below', label, skip });
  }
  found.push({ side: 'at', label: String(spot.line.page), skip: before.length });
  return found.filter(({ skip }) => skip <= MOST_SKIPPED);
}

function edgesOf({ cell, line }: Spot, pages: Page[]): Pick<Example, 'left' | 'right' | 'y'> {
  const { width = 1, height = 1, isFlowing } = pages[line.page - 1] ?? {};
  const fraction = (value: number): number => Math.round(1000 * value) / 1000;
  // A flowing page is as long as its text, so its lines are measured against its width.
  return {
    left: fraction(cell.left / width),
    right: fraction(cell.right / width),
    y: fraction(cell.y / (isFlowing ? width : height)),
  };
}

/** The text from `start` on, as far as the anchor says. */
function textFrom(spot: Spot, start: number, { end }: Anchor): Found | undefined {
  const rest = spot.cell.text.slice(start);
  const words = [...rest.matchAll(/\S+/g)];
  let count = typeof end === 'number' ? end : words.length;
  if (typeof end === 'string') count = words.findIndex(([word], index) => index > 0 && fold(word) === end);
  const last = words[count - 1];
  const value = last ? rest.slice(0, last.index + last[0].length).replace(/[,;]$/, '') : '';
  const bare = value.includes('(') ? value : value.replace(/\)\W?$/, '');
  const written = typeof end === 'number' ? bare.replace(/\.$/, '') : bare;
  // What has a colon in it is the next label, beside a value that was left blank.
  return written === '' || /\p{L}\.?:(?: |$)/u.test(written)
    ? undefined
    : { spot, start, end: start + written.length, value: written };
}

function candidatesIn(
  spot: Spot,
  kind: PrintedKind,
  anchor: Anchor,
  example: Example,
  sheet: Sheet,
): Found[] {
  if (kind !== 'text') {
    const order = (example.dateOrder ?? sheet.dateOrder) === 'dayFirst' ? 0 : -1;
    return figuresIn(spot, kind, sheet).map(({ values, ...place }) => ({
      ...place,
      value: values.at(order) ?? '',
    }));
  }
  const starts = [...spot.cell.text.matchAll(/(?<![\p{L}\d])[\p{L}\d]/gu)].map(({ index }) => index);
  return starts.flatMap((start) => textFrom(spot, start, anchor) ?? []);
}

/** The value that an anchor points to in a document. */
export function follow(
  anchor: Anchor,
  example: Example,
  kind: PrintedKind,
  { sheet, pages }: Paper,
): Found | undefined {
  const isInPlace = (spot: Spot): boolean => {
    const { left, right, y } = edgesOf(spot, pages);
    const across = Math.min(Math.abs(left - example.left), Math.abs(right - example.right));
    if (anchor.side === 'at') return across < NEAR.place && Math.abs(y - example.y) < NEAR.place / 2;
    const nearby = sheet.lines.slice(Math.max(0, spot.row - (anchor.side === 'below' ? 6 : 0)), spot.row + 1);
    const hasLabel = nearby.some(({ text }) => fold(text).includes(anchor.label.split(' ')[0] ?? ''));
    return hasLabel && (anchor.side === 'after' || across < NEAR.column);
  };
  const isAnchored = ({ spot, start }: Place): boolean =>
    surroundingsOf(spot, start).some(
      ({ side, label, skip }) => side === anchor.side && label === anchor.label && skip === anchor.skip,
    );
  const found = sheet.spots
    .filter(isInPlace)
    .flatMap((spot) => candidatesIn(spot, kind, anchor, example, sheet).filter(isAnchored));
  return found.at(anchor.pick === 'first' ? 0 : -1);
}

function endsOf({ spot, start, end }: Place, kind: PrintedKind): Anchor['end'][] {
  if (kind !== 'text') return [null];
  const next = /^\S* (\S+)/.exec(spot.cell.text.slice(end))?.[1];
  const count = spot.cell.text.slice(start, end).split(' ').length;
  return next === undefined ? [null, count] : [...(/\d/.test(next) ? [] : [fold(next)]), count];
}

/** Every anchor that leads to this value in the document. Nothing if the value does not stand in it. */
export function exampleOf(value: unknown, kind: PrintedKind, paper: Paper, at: string): Example | undefined {
  const all = placesOf(paper.sheet, kind, value);
  const places = kind === 'amount' ? all.slice(-MOST_PLACES).reverse() : all.slice(0, MOST_PLACES);
  const examples = places.map((place): Example => {
    const { spot, start, end } = place;
    const [date] = kind === 'day' ? datesIn(spot.cell.text.slice(start, end)) : [];
    const isDayFirst = date?.dayFirst.startsWith(String(value).slice(0, 10));
    const dateOrder =
      date?.dayFirst === date?.monthFirst ? date?.proves : isDayFirst ? 'dayFirst' : 'monthFirst';
    const example = {
      at,
      anchors: [],
      ...edgesOf(spot, paper.pages),
      hasDigits: /\d/.test(String(value)),
      dateOrder,
    } as const;
    const anchors = surroundingsOf(spot, start).flatMap((surrounding) =>
      endsOf(place, kind).flatMap((ending) =>
        (['first', 'last'] as const).map((pick) => ({ ...surrounding, pick, end: ending })),
      ),
    );
    const leadsHere = (anchor: Anchor): boolean => {
      const found = follow(anchor, { ...example, anchors }, kind, paper);
      return found?.spot === spot && found.start === start && Math.abs(found.end - end) < 2;
    };
    return { ...example, anchors: anchors.filter(leadsHere) };
  });
  const [first, ...others] = examples.filter(({ anchors }) => anchors.length > 0);
  return (
    first && {
      ...first,
      anchors: [
        ...first.anchors,
        ...others.flatMap(({ anchors }) => anchors.filter(({ side }) => side !== 'at')),
      ],
    }
  );
}
