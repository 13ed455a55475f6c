import { Temporal } from 'temporal-polyfill';
import type { FieldDefinition, FieldOf } from '../../contract/fields.ts';
import type { Config } from '../../model/config/config.ts';
import { settings } from '../../model/config/settings.ts';
import { precisionOf } from '../../model/field-types/date.ts';
import {
  mostEntries,
  plainContext,
  readValue,
  tooMany,
  toValue,
} from '../../model/field-types/field-values.ts';
import type { Value } from '../../model/values/value.ts';
import { kindOfName } from './extractors/index.ts';
import type { Finding, Findings, InvoiceLine } from './findings.ts';
import { linePartFor } from './line-parts.ts';
import { findingFor } from './names.ts';
import type { Target } from './targets.ts';

/** A finding as its field would store it, or why the field cannot. */
export type Fitted = Finding<Value> | { misfit: string };

const DATE_LENGTHS: Record<string, number> = { year: 4, month: 7, day: 10 };
const DEFAULT_STRING_LENGTH = 100;
const MAX_EVIDENCE = 200;

function shorten(text: string, most: number): string {
  const characters = [...text.slice(0, 2 * most + 2)];
  return characters.length > most ? `${characters.slice(0, most - 1).join('')}…` : text;
}

/** A time without a zone is taken to be in the workspace's. */
function toDate(text: string, field: FieldOf<'date'>, config: Config): string {
  const length = DATE_LENGTHS[precisionOf(field)];
  if (length !== undefined) return text.slice(0, length);
  if (/T.*[Z+-]/.test(text)) return text;
  const time = Temporal.PlainDateTime.from(text).toZonedDateTime(config.get(settings).timeZone);
  return time.toString({ timeZoneName: 'never' });
}

/** A cell that its part refuses is left out, and the rest of the row stays. */
function toRow(line: InvoiceLine, field: FieldOf<'record'>, currency: unknown, config: Config): object {
  const cells = field.fields.flatMap((part) => {
    const linePart = linePartFor(part);
    const found = linePart && line[linePart];
    if (found === undefined) return [];
    let cell: unknown = found;
    if (part.type === 'money') cell = { amount: found, currency };
    if (part.type === 'text') cell = String(found);
    if (part.type === 'string') cell = shorten(String(found), part.maxLength ?? DEFAULT_STRING_LENGTH);
    return readValue(part, cell, plainContext(), config).faults.length === 0 ? [[part.key, cell]] : [];
  });
  return Object.fromEntries(cells);
}

function toInput(
  value: unknown,
  name: string,
  field: FieldDefinition,
  currency: unknown,
  config: Config,
): unknown {
  if (field.type === 'record' && Array.isArray(value)) {
    return value
      .map((line) => toRow(line, field, currency, config))
      .filter((row) => Object.keys(row).length > 0);
  }
  // An extension or a model answers the value as the API takes it.
  if (kindOfName(name) === 'any') return field.multiple ? [value].flat() : value;
  if (Array.isArray(value)) return field.multiple ? value : value.join(', ');
  let input = value;
  if (field.type === 'date') input = toDate(String(value), field, config);
  if (field.type === 'money') input = { amount: value, currency };
  // A duration may be rounded, and an amount of money may not.
  if (field.type === 'number' && field.decimals !== undefined && kindOfName(name) === 'number') {
    input = Number(Number(value).toFixed(field.decimals));
  }
  return field.multiple ? [input] : input;
}

export function fit({ field, name }: Target, findings: Findings, config: Config): Fitted | undefined {
  const finding = findingFor(findings, name, field.key);
  if (!finding) return undefined;
  const currency = findings['invoice.currency'];
  const input = toInput(finding.value, name, field, currency?.value, config);
  const { entries, faults } = readValue(field, input, plainContext(), config);
  const [fault] = entries.length > mostEntries(field) ? [tooMany(field, entries.length)] : faults;
  if (fault) return { misfit: fault.detail };

  const value = toValue(field, entries);
  if (value === undefined) return undefined;
  // Money in the wrong currency is a wrong value.
  const takesCurrency = field.type === 'money' && kindOfName(name) !== 'any';
  const confidence = Math.min(finding.confidence, (takesCurrency && currency?.confidence) || 1);
  return { ...finding, value, confidence, text: shorten(finding.text, MAX_EVIDENCE) };
}
