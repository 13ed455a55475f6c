import type { FieldDefinition, FieldTypeName } from '../contract/fields.ts';
import { attributeName } from '../files/record.ts';
import { quote, suggest } from '../util/text.ts';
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

export function resolveTarget(name: string, fields: ReadonlyMap<string, FieldDefinition>): Target {
  const field = fields.get(name);
  if (field) return { name, field, column: fieldColumn(field) };

  const builtIn = builtIns.find((key) => `$${key}` === name);
  if (builtIn) return { name, column: builtInColumn(builtIn) };

  const attribute = attributeName(name);
  if (attribute) {
    return {
      name,
      column: { source: 'attribute', key: attribute, inside: [], kind: 'text', multiple: false },
    };
  }
  const known = [...fields.keys(), ...builtIns.map((key) => `$${key}`)];
  throw new BadFilter('unknown_field', `There is no field ${quote(name)}.${suggest(name, known)}`);
}
