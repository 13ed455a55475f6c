/** A run of text on a page. `y` is its baseline, counted from the top. */
export interface Cell {
  text: string;
  left: number;
  right: number;
  y: number;
  height: number;
  /** How sure OCR was, from 0 to 1. Absent for text that was not recognized from pixels. */
  certainty?: number;
  /** The pieces that a cell of a line was joined from. */
  pieces?: Cell[];
}

export interface Page {
  width: number;
  height: number;
  pieces: Cell[];
  /** How far it was turned clockwise to be upright, in radians. Its size and pieces are those after the turn. */
  angle?: number;
  /** The format has no pages, and the places of the pieces are made up. */
  isFlowing?: boolean;
}

/** Text at one height, split into cells at the wide gaps. */
export interface Line {
  page: number;
  y: number;
  cells: Cell[];
  text: string;
}

/** All three are in heights of the text. */
const SAME_LINE = 0.55;
const WORD_GAP = 0.12;
const CELL_GAP = 0.95;

const LOOKALIKES: Record<string, string> = {
  º: '°',
  '№': '#',
  '’': "'",
  '–': '-',
  '—': '-',
  '−': '-',
  '：': ':',
};

/** Lower case without accents, and of the same length, so that a match's place holds for the original. */
export function fold(text: string): string {
  return text.replace(
    /[^a-z0-9 ]/g,
    (letter) => LOOKALIKES[letter] ?? letter.normalize('NFD').toLowerCase().charAt(0),
  );
}

export function tidy(text: string): string {
  return text
    .toWellFormed()
    .normalize('NFC')
    .replace(/[\ufb00-\ufb06]/g, (ligature) => ligature.normalize('NFKC'))
    .replace(/[\u00ad\u200b\ufeff]/g, '')
    .replace(/[\s\p{Cc}]+/gu, ' ')
    .trim();
}

/** Digits matter most, and OCR is unsure of every accent, so the words with digits speak for a cell. */
function certaintyOf(pieces: Cell[]): number | undefined {
  const withDigits = pieces.filter(({ text }) => /\d/.test(text));
  const known = (withDigits.length > 0 ? withDigits : pieces).flatMap(({ certainty }) => certainty ?? []);
  return known.length > 0 ? Math.min(...known) : undefined;
}

function joinPieces(row: Cell[]): Cell[] {
  const groups: { cell: Cell; pieces: Cell[] }[] = [];
  for (const piece of row.toSorted((one, other) => one.left - other.left)) {
    const last = groups.at(-1);
    const gap = last ? (piece.left - last.cell.right) / Math.min(piece.height, last.cell.height) : 0;
    if (!last || gap > CELL_GAP) {
      groups.push({ cell: { ...piece }, pieces: [piece] });
      continue;
    }
    // Some programs make text bold by printing it twice.
    if (gap < -WORD_GAP && last.pieces.at(-1)?.text === piece.text) continue;
    const isApart = gap > WORD_GAP || gap < -CELL_GAP || piece.certainty !== undefined;
    last.cell.text += isApart ? ` ${piece.text}` : piece.text;
    last.cell.right = Math.max(last.cell.right, piece.right);
    last.pieces.push(piece);
  }
  return groups.map(({ cell, pieces }) => ({
    ...cell,
    text: tidy(cell.text),
    certainty: certaintyOf(pieces),
    pieces,
  }));
}

/** OCR places each word a little differently, so there a line may drift as long as its pieces stand side by side. */
function continues(row: Cell[], piece: Cell): boolean {
  const isWithin = (other: Cell | undefined, heights: number): boolean =>
    other !== undefined && piece.y - other.y <= heights * Math.min(piece.height, other.height);
  if (piece.certainty === undefined) return isWithin(row[0], SAME_LINE);
  const isBeside = row.every((other) => other.y === piece.y || overlap(other, piece) < piece.height);
  return (
    isBeside &&
    (isWithin(row[0], SAME_LINE) ||
      (isWithin(row.at(-1), SAME_LINE / 2) && isWithin(row[0], 1.6 * SAME_LINE)))
  );
}

function linesOfPage({ pieces }: Page, page: number): Line[] {
  const rows: Cell[][] = [];
  const written = pieces.filter(({ text }) => tidy(text) !== '');
  for (const piece of written.sort((one, other) => one.y - other.y)) {
    const row = rows.at(-1);
    if (row && continues(row, piece)) row.push(piece);
    else rows.push([piece]);
  }
  return rows.map((row) => {
    const cells = joinPieces(row);
    return { page, y: row[0]?.y ?? 0, cells, text: cells.map(({ text }) => text).join('  ') };
  });
}

export function linesOf(pages: Page[]): Line[] {
  return pages.flatMap((page, index) => linesOfPage(page, index + 1));
}

export function textOf(lines: Line[]): string {
  return lines.map(({ text }) => text).join('\n');
}

export function overlap(one: Pick<Cell, 'left' | 'right'>, other: Pick<Cell, 'left' | 'right'>): number {
  return Math.min(one.right, other.right) - Math.max(one.left, other.left);
}

/** A cell, with what is needed to find its neighbours. */
export interface Spot {
  lines: Line[];
  row: number;
  line: Line;
  cell: Cell;
}

export function spotsIn(lines: Line[]): Spot[] {
  return lines.flatMap((line, row) => line.cells.map((cell) => ({ lines, row, line, cell })));
}

export function cellsRightOf({ line, cell }: Spot): Cell[] {
  return line.cells.slice(line.cells.indexOf(cell) + 1);
}

const MAX_LINE_DISTANCE = 3.2;

/** The nearest cell straight below, or with a `step` of -1 above, unless it is too far to belong. */
export function spotBelow(spot: Spot, step: 1 | -1 = 1): Spot | undefined {
  for (let row = spot.row + step; ; row += step) {
    const line = spot.lines[row];
    if (line?.page !== spot.line.page) return undefined;
    if (Math.abs(line.y - spot.line.y) > MAX_LINE_DISTANCE * spot.cell.height) return undefined;
    const cell = line.cells.find((candidate) => overlap(candidate, spot.cell) > 0);
    if (cell) return { lines: spot.lines, row, line, cell };
  }
}

const FLOWING = { width: 600, lineHeight: 12, textHeight: 10, characterWidth: 5 };

/** Lays out rows of text that has no positions of its own. The cells of a row share the width evenly. */
export function flowingPage(rows: string[][]): Page {
  const pieces = rows.flatMap((row, index) =>
    row.map((text, column) => {
      const width = Math.max(FLOWING.width / row.length, 2 * FLOWING.lineHeight);
      const left = column * width;
      const right = left + Math.min(text.length * FLOWING.characterWidth, width - FLOWING.lineHeight);
      return { text, left, right, y: (index + 1) * FLOWING.lineHeight, height: FLOWING.textHeight };
    }),
  );
  return { width: FLOWING.width, height: (rows.length + 1) * FLOWING.lineHeight, pieces, isFlowing: true };
}
