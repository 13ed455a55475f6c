import type { FieldDefinition } from '../../../contract/fields.ts';
import { isPlainObject } from '../../../util/collections.ts';
import type { Finding } from '../findings.ts';
import { DOUBTFUL } from '../invoice/candidates.ts';
import { ASK } from '../names.ts';
import { amountsIn } from '../text/amounts.ts';
import { datesIn } from '../text/dates.ts';
import { fold, tidy } from '../text/layout.ts';

const QUOTED = 0.85;

function squeezed(text: string): string {
  return fold(tidy(text)).replaceAll(' ', '');
}

/** A true quote does not make a value true. One that has figures must have the value's own. */
function isAtOdds(entry: unknown, { type }: FieldDefinition, quote: string): boolean {
  if (type === 'date') {
    const days = datesIn(quote).flatMap(({ dayFirst, monthFirst }) => [dayFirst, monthFirst]);
    return days.length > 0 && !days.some((day) => day.startsWith(String(entry).slice(0, 10)));
  }
  if (type === 'number' || type === 'money') {
    const amount = Math.abs(Number(isPlainObject(entry) ? entry.amount : entry));
    const figures = (['.', ','] as const).flatMap((mark) => amountsIn(quote, mark));
    return figures.length > 0 && !figures.some(({ value }) => Math.abs(value) === amount);
  }
  const figures = type === 'string' || type === 'url' ? (String(entry).match(/\d+/g) ?? []) : [];
  return figures.some((figure) => !squeezed(quote).includes(figure));
}

/** A model's answer for one field. It is sure only if its quote is in the document. The field checks the value later. */
export function findingIn(
  answer: unknown,
  field: FieldDefinition,
  text: string,
  currency: Finding | undefined,
): Finding | undefined {
  const { value, quote } = isPlainObject(answer) ? answer : { value: answer, quote: '' };
  if (value === undefined || value === null || value === '') return undefined;
  const quoted = typeof quote === 'string' ? tidy(quote) : '';
  const isFound = /[\p{L}\d]/u.test(quoted) && squeezed(text).includes(squeezed(quoted));
  const isSure = isFound && ![value].flat().some((entry) => isAtOdds(entry, field, quoted));

  // The currency that the document shows comes before the field's default.
  const money = isPlainObject(value) ? value : { amount: value };
  const lacksCurrency =
    field.type === 'money' && !field.multiple && !money.currency && currency !== undefined;
  return {
    value: lacksCurrency ? { ...money, currency: currency.value } : value,
    extractor: ASK,
    confidence: Math.min(isSure ? QUOTED : DOUBTFUL, lacksCurrency ? currency.confidence : 1),
    text: quoted,
  };
}
