import { currenciesIn } from '../text/amounts.ts';
import { findLabels, quoteOf } from '../text/labels.ts';
import { bestOf, type Candidate, DOUBTFUL, type Sheet } from './candidates.ts';
import { CURRENCY_LABEL } from './vocabulary.ts';

/** The currency beside the total, or else the one that is labelled, or else the one that is named most. */
export function readCurrency(sheet: Sheet, totalText = ''): Candidate<string> | undefined {
  const named = (name: string | undefined, confidence: number, text: string): Candidate<string>[] => {
    if (name !== '$') return name === undefined ? [] : [{ value: name, confidence, text }];
    return [{ value: sheet.dollar ?? 'USD', confidence: sheet.dollar ? confidence - 0.05 : DOUBTFUL, text }];
  };
  const labelled = findLabels(sheet.spots, CURRENCY_LABEL).flatMap((label) =>
    label.neighbours.flatMap((neighbour) => {
      const name = neighbour.text.length < 12 ? currenciesIn(neighbour.text)[0] : undefined;
      return named(name, 0.9, quoteOf(label, neighbour));
    }),
  );
  const counted = [...Map.groupBy(currenciesIn(sheet.text), (name) => name)];
  const [most] = counted.sort(([, one], [, other]) => other.length - one.length)[0] ?? [];
  return bestOf([
    ...named(currenciesIn(totalText).at(-1), 0.95, totalText),
    ...labelled.slice(0, 1),
    ...named(most, counted.length === 1 ? 0.86 : DOUBTFUL, most ?? ''),
  ]);
}
