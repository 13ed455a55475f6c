import { type Cell, tidy } from './layout.ts';

/** Roughly how wide a text is in an ordinary typeface, in widths of a digit. */
function widthOf(text: string): number {
  const count = (letters: RegExp): number => text.match(letters)?.length ?? 0;
  return (
    text.length - 0.5 * count(/[ iljtfrI.,:;'/()|-]/g) + 0.25 * count(/[A-HK-Z]/g) + 0.45 * count(/[mwMW@%]/g)
  );
}

/** A piece cut at its spaces. Where in the piece each word lies is estimated. */
function wordsOf(piece: Cell): Cell[] {
  const scale = (piece.right - piece.left) / (widthOf(piece.text) || 1);
  let left = piece.left;
  return piece.text.split(/(\s+)/).flatMap((text) => {
    const word = { ...piece, text: tidy(text), left, right: left + scale * widthOf(text) };
    left = word.right;
    return word.text === '' ? [] : [word];
  });
}

/** The words of a cell that a range of its text touches. Spaces are not counted, since joining changes them. */
export function wordsIn(cell: Cell, start: number, end: number): Cell[] {
  const lettersBefore = (at: number): number => cell.text.slice(0, at).replaceAll(' ', '').length;
  const [from, to] = [lettersBefore(start), lettersBefore(end)];
  let passed = 0;
  return (cell.pieces ?? [cell]).flatMap(wordsOf).filter(({ text }) => {
    passed += text.length;
    return passed > from && passed - text.length < to;
  });
}

/** How sure OCR was of this part of a cell's text. */
export function certaintyOf(cell: Cell, written: string): number {
  const start = cell.text.lastIndexOf(written);
  if (cell.certainty === undefined || start === -1) return cell.certainty ?? 1;
  return Math.min(1, ...wordsIn(cell, start, start + written.length).map(({ certainty = 1 }) => certainty));
}
