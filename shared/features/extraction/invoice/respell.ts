import { distance } from 'fastest-levenshtein';
import { fold, type Line } from '../text/layout.ts';
import { amountLabels, dateLabels, NUMBER, numberLabels, TITLE } from './vocabulary.ts';

const patterns = [
  ...amountLabels.map(([, words]) => words),
  ...Object.values(dateLabels),
  numberLabels.invoice,
  TITLE,
];
const LABEL = new RegExp(`^(?:${patterns.map(({ source }) => source).join('|')}|${NUMBER}|amount)$`);

/** Long enough, and far enough from any everyday word, for one wrong letter to be OCR's. */
const OFTEN_MISREAD =
  'total subtotal amount rounding rounded tendered payable inclusive discount invoice receipt summary change rechnung rechnungsnummer rechnungsdatum gesamtbetrag bruttosumme steuerbetrag montant'.split(
    ' ',
  );
const EVERYDAY =
  /^(?:totals|totaal|totale|mount|amounts|invoices|invoiced|receipts|charge|chance|changes|changed|orange|founding|founded|rendered|discounts)$/;
const MOST_FRAGMENTS = 18;

/** Joins the fragments that wide letter spacing makes of a label, as in "Gr oss" or "T O T A L". */
function joinFragments(text: string): string {
  const words = text.split(' ');
  for (let from = 0; from < words.length - 1; from++) {
    for (let count = Math.min(MOST_FRAGMENTS, words.length - from); count > 1; count--) {
      const fragments = words.slice(from, from + count).map((word) => fold(word).replace(/[:.]$/, ''));
      const joined = fragments.join('');
      const hasWholeWord = fragments.some((word) => word.length > 2 && LABEL.test(word));
      const isSpaced = fragments.filter(({ length }) => length > 3).length < 2 || count === 2;
      if (/^[a-z]{3,22}$/.test(joined) && isSpaced && LABEL.test(joined) && !hasWholeWord) {
        words.splice(from, count, words.slice(from, from + count).join(''));
        break;
      }
    }
  }
  return words.join(' ');
}

function mendMisread(text: string): string {
  return text.replace(/\bS[O0]N(?=\W{0,2}BHD)/, 'SDN').replace(/\p{L}{5,}/gu, (word) => {
    const folded = fold(word);
    if (EVERYDAY.test(folded) || LABEL.test(folded)) return word;
    const meant = OFTEN_MISREAD.find(
      (known) => distance(known, folded.replace('rn', 'm')) <= 1 || distance(known, folded) === 1,
    );
    if (meant === undefined) return word;
    return word === word.toUpperCase()
      ? meant.toUpperCase()
      : `${meant.charAt(0).toUpperCase()}${meant.slice(1)}`;
  });
}

/** The lines with their labels spelled as the rules know them. */
export function respelled(lines: Line[]): Line[] {
  return lines.map((line) => {
    const cells = line.cells.map((cell) => {
      const joined = cell.text.length > 80 ? cell.text : joinFragments(cell.text);
      return { ...cell, text: cell.certainty === undefined ? joined : mendMisread(joined) };
    });
    return { ...line, cells, text: cells.map(({ text }) => text).join('  ') };
  });
}
