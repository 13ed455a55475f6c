import { sameValue } from '../../../model/values/value.ts';
import type { Finding } from '../findings.ts';
import type { Conventions } from '../text/conventions.ts';
import type { DateInText } from '../text/dates.ts';
import type { Cell, Line, Spot } from '../text/layout.ts';
import { certaintyOf } from '../text/spans.ts';

/** A document made ready for reading. */
export interface Sheet extends Conventions {
  lines: Line[];
  spots: Spot[];
  text: string;
  isScan: boolean;
}

export type Candidate<T> = Omit<Finding<T>, 'extractor'>;

/** Below the default threshold: worth a person's look, and not worth writing. */
export const DOUBTFUL = 0.6;

const CLEAR_PRINT = 0.8;
const CLEAR_SPELLING = 0.88;
const CLEAR_LEAD = 0.035;

/** A value is no surer than the OCR of what is written, or else of its whole cell. */
export function asPrinted(confidence: number, cell: Cell, written?: string): number {
  const certainty = written === undefined ? (cell.certainty ?? 1) : certaintyOf(cell, written);
  return certainty < CLEAR_PRINT ? Math.min(confidence, DOUBTFUL) : confidence;
}

/** Nothing checks a name, as sums check an amount, so each of its letters must be clear. */
export function asSpelled(confidence: number, cell: Cell, name: string): number {
  const isDamaged = name.includes('\ufffd');
  return isDamaged || certaintyOf(cell, name) < CLEAR_SPELLING ? Math.min(confidence, DOUBTFUL) : confidence;
}

export function doubted<T>(candidate: Candidate<T>): Candidate<T> {
  return { ...candidate, confidence: Math.min(candidate.confidence, DOUBTFUL) };
}

/** The best candidate, the earliest among equals. A rival that is about as good makes it doubtful. */
export function bestOf<T>(candidates: Candidate<T>[]): Candidate<T> | undefined {
  const [best, ...others] = candidates.toSorted((one, other) => other.confidence - one.confidence);
  if (!best) return undefined;
  const isContested = others.some(
    ({ value, confidence }) => best.confidence - confidence < CLEAR_LEAD && !sameValue(value, best.value),
  );
  return isContested ? doubted(best) : best;
}

/** A date whose day and month nothing tells apart is doubtful, however clear its label. */
export function dateCandidate(
  date: DateInText,
  { dateOrder }: Conventions,
  confidence: number,
  text: string,
): Candidate<string> {
  const isOpen = dateOrder === undefined && date.dayFirst !== date.monthFirst;
  const value = date[dateOrder ?? 'monthFirst'];
  return { value, confidence: isOpen ? confidence * DOUBTFUL : confidence, text };
}
