import type { FieldDefinition, FieldTypeName } from '../../contract/fields.ts';
import { listSome, quote, suggest } from '../../util/text.ts';
import { attributeName } from '../files/record.ts';
import { type BuiltIn, builtIns, type Column } from './condition.ts';

/** What a name in a filter, a sort or a facet stands for. */
export interface Target {
  name: string;
  column: Column;
  field?: FieldDefinition;
}

/** A part of a filter, sort or facet that cannot be used. */
export class BadFilter extends Error {
  readonly code: string;

  constructor(code: string, detail: string) {
    super(detail);
    this.code = code;
  }
}

const KINDS: Record<FieldTypeName, Column['kind']> = {
  string: 'text',
  text: 'text',
  url: 'text',
  select: 'text',
  delegate: 'text',
  file: 'text',
  number: 'number',
  money: 'number',
  boolean: 'boolean',
  date: 'date',
  location: 'object',
  signature: 'object',
  record: 'object',
};

export function builtInColumn(key: BuiltIn): Column {
  const kinds: Partial<Record<BuiltIn, Column['kind']>> = { size: 'number', modifiedAt: 'date' };
  return { source: 'builtIn', key, inside: [], kind: kinds[key] ?? 'text', multiple: false };
}

export function fieldColumn({ key, type, multiple = false }: FieldDefinition): Column {
  return { source: 'field', key, inside: type === 'money' ? ['amount'] : [], kind: KINDS[type], multiple };
}

/** What is worked out from a file for the sake of search. */
export const derivedColumns = {
  /** See `wordsOf`. */
  words: { source: 'derived', key: 'words', inside: [], kind: 'text', multiple: false },
  storedFlags: { source: 'derived', key: 'storedFlags', inside: [], kind: 'object', multiple: true },
  /** In lower case. */
  attributeNames: { source: 'derived', key: 'attributeNames', inside: [], kind: 'text', multiple: true },
} satisfies Record<string, Column>;

export function fieldTarget(field: FieldDefinition): Target {
  return { name: field.key, field, column: fieldColumn(field) };
}

/** A target's entries as they are stored: for money the amount with its currency. */
export function wholeColumn({ column, field }: Target): Column {
  return field?.type === 'money' ? { ...column, inside: column.inside.slice(0, -1), kind: 'object' } : column;
}

/** The same target inside a test of one of its entries. */
export function asEntry(target: Target): Target {
  const { column } = target;
  const inside = column.inside.slice(wholeColumn(target).inside.length);
  return { ...target, column: asPartOfEntry({ ...column, inside }) };
}

/** All entries of the field that a column reads, whole. */
export function entriesColumn(column: Column): Column {
  return column.inside.length === 0 ? column : { ...column, inside: [], kind: 'object' };
}

/** The same column, read from one of the entries of `entriesColumn`. */
export function asPartOfEntry({ inside, kind }: Column): Column {
  return { source: 'entry', key: '', inside, kind, multiple: false };
}

/** A property of the entry that a test is about. */
export function entryPart(part: string, kind: Column['kind']): Column {
  return { source: 'entry', key: '', inside: [part], kind, multiple: false };
}

function part(key: string, type: 'string' | 'number' | 'date'): FieldDefinition {
  return { key, name: key, type };
}

const FIXED_PARTS: Partial<Record<FieldTypeName, FieldDefinition[]>> = {
  money: [part('amount', 'number'), part('currency', 'string')],
  location: [part('lat', 'number'), part('lng', 'number')],
  signature: [part('by', 'string'), part('at', 'date')],
};

/** What can follow a target's name after a dot. */
export function partsOf(target: Target): Target[] {
  if (!target.field) return [];
  const parts = target.field.type === 'record' ? target.field.fields : FIXED_PARTS[target.field.type];
  const whole = wholeColumn(target);
  return (parts ?? []).map((field) => {
    const { inside, kind } = fieldColumn(field);
    const column = { ...whole, inside: [...whole.inside, field.key, ...inside], kind };
    return { name: `${target.name}.${field.key}`, field, column };
  });
}

/** Follows a dotted name, such as `price.currency`, into a target. */
export function resolvePart(target: Target, name: string): Target {
  return name.split('.').reduce((parent, key) => {
    const parts = partsOf(parent);
    const found = parts.find(({ field }) => field?.key === key);
    if (found) return found;
    const keys = parts.flatMap(({ field }) => field?.key ?? []);
    const hint = keys.length > 0 ? suggest(key, keys) || ` Its parts are ${listSome(keys)}.` : '';
    throw new BadFilter('unknown_field', `${parent.name} has no part ${quote(key)}.${hint}`);
  }, target);
}

export function resolveTarget(name: string, fields: ReadonlyMap<string, FieldDefinition>): Target {
  const [key = '', ...parts] = name.split('.');
  const field = fields.get(key);
  if (field) return parts.length > 0 ? resolvePart(fieldTarget(field), parts.join('.')) : fieldTarget(field);

  const builtIn = builtIns.find((candidate) => `$${candidate}` === name);
  if (builtIn) return { name, column: builtInColumn(builtIn) };

  const attribute = attributeName(name);
  if (attribute) {
    return {
      name,
      column: { source: 'attribute', key: attribute, inside: [], kind: 'text', multiple: false },
    };
  }
  const known = [
    ...fields.keys(),
    ...builtIns.map((builtIn) => `$${builtIn}`),
    '$flagged',
    '_and',
    '_or',
    '_not',
  ];
  throw new BadFilter('unknown_field', `There is no field ${quote(name)}.${suggest(key, known)}`);
}
