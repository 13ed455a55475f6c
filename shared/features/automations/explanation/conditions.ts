import type { FieldDefinition } from '../../../contract/fields.ts';
import type { Filter } from '../../../contract/filter.ts';
import { OPERATOR_WORDS } from '../../../contract/operator-words.ts';
import type { Viewer } from '../../../model/access/viewer.ts';
import { extensionOf, nameOf } from '../../../model/files/paths.ts';
import { attributeName, type FileState } from '../../../model/files/record.ts';
import { resolveTarget } from '../../../model/filter/columns.ts';
import { isPlainObject, own } from '../../../util/collections.ts';
import { readableValue } from '../text/readable.ts';

const WORDS: Record<string, string> = {
  ...OPERATOR_WORDS,
  _icontains: 'contains',
  _ncontains: 'does not contain',
  _nstarts_with: 'does not start with',
  _nends_with: 'does not end with',
  _glob: 'matches',
  _near: 'is near',
  _between: 'is between',
  _nbetween: 'is not between',
};

const DATE_WORDS: Record<string, string> = {
  _lt: 'is before',
  _gt: 'is after',
  _lte: 'is on or before',
  _gte: 'is on or after',
};

const BUILT_IN_NAMES: Record<string, string> = {
  $contentType: 'the content type',
  $modifiedAt: 'the time of the last change',
  $flagged: 'flagged',
  $flags: 'a flag',
};

/** What a name in a filter is called, and how its values read. */
function subjectOf({ fields }: Viewer, name: string): { label: string; field?: FieldDefinition } {
  const [key = '', ...parts] = name.split('.');
  const whole = fields.get(key);
  if (whole) {
    const { field } = resolveTarget(name, fields);
    return { label: parts.length > 0 ? `${whole.name} (${field?.name})` : whole.name, field };
  }
  const attribute = attributeName(name);
  const label = attribute
    ? `the attribute ${attribute}`
    : (own(BUILT_IN_NAMES, name) ?? `the ${name.slice(1)}`);
  return { label, field: name === '$modifiedAt' ? { key, name: label, type: 'date' } : undefined };
}

function describeTest(viewer: Viewer, name: string, operator: string, operand: unknown): string {
  const { label, field } = subjectOf(viewer, name);
  const shown = (value: unknown): string => readableValue(viewer.config, field, value);
  if (operator === '_null' || operator === '_nnull')
    return `${label} is ${(operator === '_nnull') === operand ? 'set' : 'not set'}`;
  const words = (field?.type === 'date' && own(DATE_WORDS, operator)) || own(WORDS, operator) || operator;
  const isRange = operator.endsWith('between') && Array.isArray(operand);
  return `${label} ${words} ${isRange ? operand.map(shown).join(' and ') : shown(operand)}`;
}

/** `within` is the field, or the part of one, that these tests are about. */
function describePart(viewer: Viewer, key: string, input: unknown, within: string | undefined): string {
  const inner = (filter: unknown, name = within): string => describeFilter(viewer, filter as Filter, name);
  if (key === '_and' || key === '_or') {
    const parts = [input].flat().map((filter) => inner(filter));
    return parts.length === 1 ? parts.join() : `(${parts.join(key === '_and' ? ' and ' : ' or ')})`;
  }
  if (key === '_not') return `not (${inner(input)})`;
  if (key === '_some' || key === '_all')
    return `for ${key === '_some' ? 'an' : 'every'} entry, ${inner(input)}`;
  if (key.startsWith('_') && within !== undefined) return describeTest(viewer, within, key, input);
  return inner(input, within === undefined ? key : `${within}.${key}`);
}

/** A filter that fits the schema, in words. */
export function describeFilter(viewer: Viewer, filter: Filter, within?: string): string {
  return Object.entries(filter)
    .map(([key, input]) => describePart(viewer, key, input, within))
    .join(' and ');
}

/** The fields, built-ins and attributes that a filter tests. */
function namesIn(filter: unknown): string[] {
  if (Array.isArray(filter)) return filter.flatMap(namesIn);
  return Object.entries(isPlainObject(filter) ? filter : {}).flatMap(([key, input]) => {
    if (key.startsWith('_')) return namesIn(input);
    return key.startsWith('$') ? key : key.replace(/\..*/, '');
  });
}

/** What a file has for each thing that a filter tests, such as "Amount was not set". */
export function describeValues(
  viewer: Viewer,
  filter: Filter,
  file: FileState,
  verb: 'is' | 'was',
): string[] {
  const { id, share, path, size, contentType, modifiedAt, kind } = file;
  const facts = {
    id,
    share,
    path,
    size,
    contentType,
    modifiedAt,
    kind,
    name: nameOf(path),
    extension: extensionOf(path),
  };
  return [...new Set(namesIn(filter))].flatMap((name) => {
    const attribute = attributeName(name);
    const isFact = name.startsWith('$') && attribute === undefined;
    if (isFact && !Object.hasOwn(facts, name.slice(1))) return [];
    const values: Record<string, unknown> = isFact ? facts : attribute ? file.attributes : file.fields;
    const { label, field } = subjectOf(viewer, name);
    const value = own(values, isFact ? name.slice(1) : (attribute ?? name));
    return `${label} ${verb} ${readableValue(viewer.config, field, value)}`;
  });
}
