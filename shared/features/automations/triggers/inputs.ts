import type { Input } from '../../../contract/triggers.ts';
import type { Viewer } from '../../../model/access/viewer.ts';
import { plainContext, readValue, toValue } from '../../../model/field-types/field-values.ts';
import { own } from '../../../util/collections.ts';
import { type Fault, invalid } from '../../../util/errors.ts';
import { quote, suggest } from '../../../util/text.ts';
import { fault } from '../faults.ts';

/** Letters of any script stay. Latin ones lose their accents. */
export function slugOf(text: string): string {
  return text
    .normalize('NFKD')
    .replace(/(?<=\p{Script=Latin})\p{M}+/gu, '')
    .normalize('NFC')
    .toLowerCase()
    .replace(/[^\p{L}\p{M}\p{N}]+/gu, '-')
    .replace(/^-|-$/g, '');
}

function tidy(input: Input, value: unknown): unknown {
  if (Array.isArray(value)) return value.map((entry) => tidy(input, entry));
  if (typeof value !== 'string') return value;
  if (input.slug) return slugOf(value);
  return input.trim ? value.trim() : value;
}

/** Holds what a person entered to the inputs' types, and throws with every fault. */
export function readInputs(
  inputs: Input[],
  given: Record<string, unknown>,
  { config }: Viewer,
): Record<string, unknown> {
  const keys = inputs.map(({ key }) => key);
  const faults: Fault[] = Object.keys(given)
    .filter((key) => !keys.includes(key))
    .map((key) => fault(key, `There is no input ${quote(key)}.${suggest(key, keys)}`, 'unknown_input'));
  const values: Record<string, unknown> = {};
  for (const input of inputs) {
    const reading = readValue(
      input,
      tidy(input, own(given, input.key) ?? input.default),
      plainContext(),
      config,
    );
    const value = toValue(input, reading.entries);
    faults.push(...reading.faults);
    if (value !== undefined) values[input.key] = value;
    else if (input.required && reading.faults.length === 0)
      faults.push(fault(input.key, `${input.name} is required.`, 'required_missing'));
  }
  if (faults.length > 0) throw invalid('invalid_inputs', faults);
  return values;
}
