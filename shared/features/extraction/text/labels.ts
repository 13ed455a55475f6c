import { type Cell, cellsRightOf, fold, type Spot, spotBelow } from './layout.ts';

/** A pattern for any of these phrases as whole words. They are patterns themselves, over folded text. */
export function anyOf(...phrases: string[]): RegExp {
  return new RegExp(`(?<![a-z])(?:${phrases.join('|')})(?:(?<![a-z])|(?![a-z]))`, 'g');
}

export function mentions(text: string, words: RegExp): boolean {
  return fold(text).search(words) !== -1;
}

/** Text that may be a label's value. */
export interface Neighbour {
  text: string;
  cell: Cell;
  where: 'after' | 'right' | 'below';
}

export interface Label {
  spot: Spot;
  /** The folded text of the cell before the label. */
  before: string;
  /** In the order in which they are worth trying. */
  neighbours: Neighbour[];
}

function withoutLeader(text: string): string {
  return text.replace(/^(?:[\s:.#=|_*]|-(?!\d))+/, '');
}

function neighboursOf(spot: Spot, end: number): Neighbour[] {
  const rest = withoutLeader(spot.cell.text.slice(end));
  // A label may go on in a second language, or with a remark in brackets.
  if (rest !== '' && !/^(?:\/[^\d:]*|\([^\d()]*\)) ?:?$/.test(rest))
    return [{ text: rest, cell: spot.cell, where: 'after' }];
  const right = cellsRightOf(spot).find(({ text }) => withoutLeader(text) !== '');
  const below = spotBelow(spot)?.cell;
  const neighbours: Neighbour[] = [];
  if (right) neighbours.push({ text: withoutLeader(right.text), cell: right, where: 'right' });
  if (below) neighbours.push({ text: withoutLeader(below.text), cell: below, where: 'below' });
  return neighbours;
}

export function findLabels(spots: Spot[], words: RegExp): Label[] {
  return spots.flatMap((spot) => {
    const folded = fold(spot.cell.text);
    // In `invoice_17` the word is a part of the value.
    const labels = [...folded.matchAll(words)].filter(
      ({ 0: label, index }) => !/^_[a-z\d]/.test(folded.slice(index + label.length)),
    );
    return labels.map(({ 0: label, index }) => ({
      spot,
      before: folded.slice(0, index),
      neighbours: neighboursOf(spot, index + label.length),
    }));
  });
}

/** Whether no other word leads into the label, as "delivery" does into "date". */
export function standsAlone({ before }: Label): boolean {
  return !/[a-z][ '-]?$/.test(before);
}

export function quoteOf({ spot }: Label, { cell }: Neighbour): string {
  return cell === spot.cell ? cell.text : `${spot.cell.text} ${cell.text}`;
}
