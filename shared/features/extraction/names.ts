import { CUSTOM_NAME } from '../../contract/extraction.ts';
import type { FieldDefinition, FieldTypeName } from '../../contract/fields.ts';
import type { Finding, Findings } from './findings.ts';

export const LEARNED = 'learned';
export const ASK = 'ask';

/** How a value is written on a page. */
export type PrintedKind = 'text' | 'number' | 'amount' | 'day';

/** A field that a template's custom rule is to fill. */
export interface Question {
  name: string;
  field: string;
  kind: PrintedKind;
}

const PRINTED_KINDS: Partial<Record<FieldTypeName, PrintedKind>> = {
  string: 'text',
  text: 'text',
  select: 'text',
  url: 'text',
  number: 'number',
  money: 'amount',
  date: 'day',
};

export function printedKindOf({ type }: FieldDefinition): PrintedKind | undefined {
  return PRINTED_KINDS[type];
}

/** The `po` of `custom.po`. */
export function customRuleOf(name: string): string | undefined {
  const rule = name.slice('custom.'.length);
  return name.startsWith('custom.') && CUSTOM_NAME.test(rule) ? rule : undefined;
}

/** Whether a value of this name stands on a page, where a person can check it. */
export function isOnPage(name: string): boolean {
  return name.startsWith('invoice.') || name === LEARNED || name === ASK || customRuleOf(name) !== undefined;
}

/** Whether corrections teach where it stands. A type or a currency is not printed as its field holds it. */
export function isLearnable(name: string): boolean {
  return name === LEARNED || (name.startsWith('invoice.') && !/\.(?:type|currency|lines)$/.test(name));
}

export function keyFor(name: string, field: string): string {
  return `${name}:${field}`;
}

export function findingFor(findings: Findings, name: string, field: string): Finding | undefined {
  return findings[keyFor(name, field)] ?? findings[name];
}
