import type { Filter } from '../../contract/filter.ts';
import { isPlainObject, own } from '../../util/collections.ts';
import { quote } from '../../util/text.ts';

const WORDS: Record<string, string> = {
  _eq: 'is',
  _neq: 'is not',
  _in: 'is one of',
  _nin: 'is none of',
  _gt: 'is more than',
  _gte: 'is at least',
  _lt: 'is less than',
  _lte: 'is at most',
  _contains: 'contains',
  _starts_with: 'starts with',
  _ends_with: 'ends with',
};

/** A filter of one common comparison in words, and any other as JSON. */
export function describeFilter(filter: Filter): string {
  const [[name, test] = [], ...otherNames] = Object.entries(filter);
  const [[operator = '', operand] = [], ...otherOperators] = isPlainObject(test) ? Object.entries(test) : [];
  const words = own(WORDS, operator);
  const isSimple = words && otherNames.length === 0 && otherOperators.length === 0;
  return isSimple ? `that ${name} ${words} ${quote(operand)}` : JSON.stringify(filter);
}
