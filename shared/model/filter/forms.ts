/** A Mac writes `ü` as two characters (NFD), and most else as one (NFC). To a reader they are the same text. */

import { type Check, type Column, mapLeaves, type Scalar, type Some, type Test } from './condition.ts';
import { isAscii } from './words.ts';

/** Whether the column holds text that people wrote. Keys in S3 are exact, so a path is none. */
export function isProse({ kind, source, key }: Column): boolean {
  return kind === 'text' && (source !== 'builtIn' || key === 'name');
}

function composed<Value extends Scalar>(value: Value): Value {
  return typeof value === 'string' ? (value.normalize() as Value) : value;
}

function withComposedOperand(check: Check | Some): Test {
  if (check.op === 'in') return { ...check, values: check.values.map(composed) };
  if ('text' in check) return { ...check, text: composed(check.text) };
  if ('pattern' in check) return { ...check, pattern: composed(check.pattern) };
  return 'value' in check ? { ...check, value: composed(check.value) } : check;
}

/** The same test, whatever Unicode form the entry and the operand have. */
export function inAnyForm(test: Test): Test {
  if (test.op === 'in' && test.values.every((value) => isAscii(String(value)))) return test;
  return { op: 'composed', test: mapLeaves<Check | Some, Check | Some>(test, withComposedOperand) };
}
