import type { Filter } from '../../contract/filter.ts';
import { OPERATOR_WORDS } from '../../contract/operator-words.ts';
import { isPlainObject, own } from '../../util/collections.ts';
import { quote } from '../../util/text.ts';

/** A filter of one common comparison in words, and any other as JSON. */
export function describeFilter(filter: Filter): string {
  const [[name, test] = [], ...otherNames] = Object.entries(filter);
  const [[operator = '', operand] = [], ...otherOperators] = isPlainObject(test) ? Object.entries(test) : [];
  const words = own(OPERATOR_WORDS, operator);
  const isSimple = words && otherNames.length === 0 && otherOperators.length === 0;
  return isSimple ? `that ${name} ${words} ${quote(operand)}` : JSON.stringify(filter);
}
