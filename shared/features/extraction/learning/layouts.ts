import { distance } from 'fastest-levenshtein';
import type { Lesson } from '../../../contract/lessons.ts';
import { derivedId } from '../../../util/ids.ts';
import type { Findings } from '../findings.ts';
import type { Sheet } from '../invoice/candidates.ts';
import { LEGAL_FORM } from '../invoice/vocabulary.ts';
import { DEFAULT_THRESHOLD } from '../targets.ts';
import { fold } from '../text/layout.ts';

export type Layout = Lesson['layout'];

/** A layout shows at the head and the foot. The goods in between differ from one document to the next. */
const MARKS = { head: 45, foot: 25, length: 4 };

/** The share of their marks that two documents of one layout have in common. */
const ALIKE = { sameSeller: 0.35, otherwise: 0.6 };

export function lettersOf(text: unknown): string {
  return fold(String(text)).replace(/[^\p{L}\d]/gu, '');
}

export function layoutOf({ spots }: Sheet, findings: Findings): Layout {
  const openings = spots.map(({ cell }) =>
    (/^[^\d:]*/.exec(fold(cell.text))?.[0].match(/\p{L}{2,}/gu) ?? []).slice(0, 2).join(' '),
  );
  const distinct = [...new Set(openings.filter(Boolean))];
  const marks = [...distinct.slice(0, MARKS.head), ...distinct.slice(MARKS.head).slice(-MARKS.foot)];
  const sure = (name: string): string[] => {
    const finding = findings[`invoice.${name}`];
    return finding && finding.confidence >= DEFAULT_THRESHOLD ? [String(finding.value)] : [];
  };
  const seller = String(findings['invoice.seller']?.value ?? '');
  return {
    marks: marks.map((mark) => derivedId(mark).slice(0, MARKS.length)),
    sellerIds: [...sure('sellerTaxId'), ...sure('iban')].map((id) => lettersOf(id).toUpperCase()),
    letterhead: sure('seller').length > 0 || LEGAL_FORM.test(seller) ? lettersOf(seller) : undefined,
  };
}

export function haveOneSeller(one: Layout, other: Layout): boolean {
  return one.sellerIds.some((id) => other.sellerIds.includes(id));
}

/** OCR may get a letter or two of a name wrong. */
export function areAlikeNames(one: string, other: string): boolean {
  return (
    one.includes(other) ||
    other.includes(one) ||
    distance(one, other) <= Math.min(one.length, other.length) / 6
  );
}

/** Two sellers that use the same program have the same labels, and still each their own ways. */
export function isSameLayout(one: Layout, other: Layout): boolean {
  const isSameSeller = haveOneSeller(one, other);
  const differInIds = one.sellerIds.length > 0 && other.sellerIds.length > 0;
  const differInName = one.letterhead && other.letterhead && !areAlikeNames(one.letterhead, other.letterhead);
  if (!isSameSeller && (differInIds || differInName)) return false;
  const shared = one.marks.filter((mark) => other.marks.includes(mark)).length;
  const isNamedAlike = isSameSeller || (one.letterhead && other.letterhead);
  const least = isNamedAlike ? ALIKE.sameSeller : ALIKE.otherwise;
  return shared >= 2 && shared >= least * Math.sqrt(one.marks.length * other.marks.length);
}
