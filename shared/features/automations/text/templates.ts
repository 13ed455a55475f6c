import { Context, Liquid, toValueSync, Value } from 'liquidjs';
import { isPlainObject, mapValues } from '../../../util/collections.ts';
import { lazy } from '../../../util/concurrency.ts';
import { type Fault, messageOf } from '../../../util/errors.ts';
import { quote } from '../../../util/text.ts';
import { failure, faultsFrom } from '../faults.ts';
import { localDate } from './local-date.ts';

/** What templates and scripts see. */
export interface Scope {
  [name: string]: unknown;
}

function toText(value: unknown): string {
  if (value === undefined || value === null) return '';
  if (Array.isArray(value) && !value.some(isPlainObject)) return value.map(toText).join(', ');
  return typeof value === 'object' ? JSON.stringify(value) : String(value);
}

function createEngine(outputEscape: (value: unknown) => string): Liquid {
  const engine = new Liquid({
    // With templates given, `include` and `render` cannot reach the disk.
    templates: {},
    ownPropertyOnly: true,
    strictFilters: true,
    outputEscape,
    timezoneOffset: 0,
    renderLimit: 1000,
    memoryLimit: 20_000_000,
  });
  engine.registerFilter('local_date', localDate);
  return engine;
}

const liquid = lazy(() => createEngine(toText));
const liquidForUrls = lazy(() => createEngine((value) => encodeURIComponent(toText(value).toWellFormed())));

const ONE_OUTPUT = /^\{\{((?:(?!\}\}).)*)\}\}$/s;

export function isTemplate(value: unknown): boolean {
  if (typeof value === 'string') return value.includes('{{') || value.includes('{%');
  return typeof value === 'object' && value !== null && Object.values(value).some(isTemplate);
}

function attempt<T>(text: string, work: () => T): T {
  try {
    return work();
  } catch (error) {
    throw failure('invalid_template', `The template ${quote(text)} does not work: ${messageOf(error)}.`);
  }
}

export function renderText(text: string, scope: Scope): string {
  return isTemplate(text) ? attempt(text, () => liquid().parseAndRenderSync(text, scope)) : text;
}

/** Values are percent-encoded, so that none can add a part to the URL. One that is the whole URL is left as it is. */
export function renderUrl(text: string, scope: Scope): string {
  if (ONE_OUTPUT.test(text)) return renderText(text, scope);
  return attempt(text, () => liquidForUrls().parseAndRenderSync(text, scope));
}

/** The value of an expression, such as `steps.total > 100`. It may stand in braces. */
export function evaluate(expression: string, scope: Scope): unknown {
  return attempt(expression, () => {
    const value = new Value(ONE_OUTPUT.exec(expression.trim())?.[1] ?? expression, liquid());
    return toValueSync(
      value.value(new Context(scope, liquid().options, { sync: true }, { liquid: liquid() })),
    );
  });
}

/** Renders all the text inside a value. Text that is one `{{ }}` and nothing else keeps the type of what it names. */
export function renderValue(value: unknown, scope: Scope): unknown {
  if (Array.isArray(value)) return value.map((entry) => renderValue(entry, scope));
  if (isPlainObject(value)) return mapValues(value, (entry) => renderValue(entry, scope));
  if (typeof value !== 'string') return value;
  return ONE_OUTPUT.test(value) ? (evaluate(value, scope) ?? null) : renderText(value, scope);
}

export function templateFaults(field: string, value: unknown): Fault[] {
  if (!isTemplate(value)) return [];
  if (typeof value === 'string') return faultsFrom(field, () => attempt(value, () => liquid().parse(value)));
  return Object.values(value as object).flatMap((entry) => templateFaults(field, entry));
}

export function expressionFaults(field: string, expression: string): Fault[] {
  return faultsFrom(field, () => evaluate(expression, {}));
}
