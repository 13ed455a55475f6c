import type { FieldDefinition, FieldOf, Precision } from '../../contract/fields.ts';
import type { Config } from '../config/config.ts';
import { groups, users } from '../config/people.ts';
import { precisionOf } from '../field-types/date.ts';
import { optionsOf } from '../field-types/select.ts';
import { DEFAULT_MAX_LENGTH } from '../field-types/strings.ts';
import { entryPart, fieldColumn } from '../filter/columns.ts';
import { and, not, or, type Scalar, some, type Test } from '../filter/condition.ts';
import { readPeriod } from '../filter/periods.ts';
import { liveSchema } from '../schema/catalog.ts';

/** A way in which a stored entry can fail its field's rules, and the flag that it then gets. */
export interface MisfitTest {
  code: 'option_removed' | 'out_of_range' | 'not_in_schema';
  test: Test;
}

const DATE_LENGTHS: Record<Precision, number> = { year: 4, month: 7, day: 10, hour: 20, minute: 20 };

function notAmong(values: Scalar[] | undefined): MisfitTest[] {
  return values ? [{ code: 'option_removed', test: not({ op: 'in', values }) }] : [];
}

function outOfRange(...tests: (Test | undefined | false)[]): MisfitTest[] {
  const given = tests.flatMap((test) => test || []);
  return given.length > 0 ? [{ code: 'out_of_range', test: or(...given) }] : [];
}

function dateMisfits(field: FieldOf<'date'>): MisfitTest[] {
  const length = DATE_LENGTHS[precisionOf(field)];
  const [min, max] = [field.min, field.max].map((bound) => (bound ? readPeriod(bound, 'UTC') : undefined));
  return outOfRange(
    { op: 'longer', than: length },
    not({ op: 'longer', than: length - 1 }),
    min && { op: 'before', period: min },
    max && { op: 'after', period: max },
  );
}

function subjectsFor({ subjects = 'both' }: FieldOf<'delegate'>, config: Config): string[] {
  return [
    'all',
    ...(subjects === 'groups' ? [] : config.all(users).map(({ key }) => `user:${key}`)),
    ...(subjects === 'users' ? [] : config.all(groups).map(({ key }) => `group:${key}`)),
  ];
}

function recordMisfits(field: FieldOf<'record'>, config: Config): MisfitTest[] {
  const ofParts = field.fields.flatMap((part) => {
    const { inside, kind } = fieldColumn(part);
    const column = { ...entryPart(part.key, kind), inside: [part.key, ...inside] };
    return misfitsInOrder(part, config).map(({ code, test }) => ({ code, test: some(column, test) }));
  });
  const removed = Object.keys(config.get(liveSchema).partTypes)
    .filter((name) => name.startsWith(`${field.key}.`))
    .map((name) => name.slice(field.key.length + 1))
    .filter((key) => !field.fields.some((part) => part.key === key))
    .map((key): MisfitTest => ({ code: 'not_in_schema', test: some(entryPart(key, 'object')) }));
  return [...ofParts, ...removed];
}

function misfitsInOrder(field: FieldDefinition, config: Config): MisfitTest[] {
  switch (field.type) {
    case 'string':
      return [
        ...notAmong(field.allowed),
        ...outOfRange(
          { op: 'longer', than: field.maxLength ?? DEFAULT_MAX_LENGTH },
          field.pattern !== undefined && not({ op: 'matches', pattern: field.pattern }),
        ),
      ];
    case 'number':
    case 'money':
      return [
        ...notAmong(field.allowed),
        ...outOfRange(
          field.min !== undefined && { op: '<', value: field.min },
          field.max !== undefined && { op: '>', value: field.max },
          field.decimals !== undefined && { op: 'finer', than: field.decimals },
        ),
      ];
    case 'date':
      return dateMisfits(field);
    case 'select':
      return notAmong(optionsOf(field).map(({ key }) => key));
    case 'delegate':
      return notAmong(subjectsFor(field, config));
    case 'record':
      return recordMisfits(field, config);
    default:
      return [];
  }
}

/** The field types' `check` as tests of the field's column. As there, only an entry's first fault counts. */
export function misfitsOf(field: FieldDefinition, config: Config): MisfitTest[] {
  const misfits = misfitsInOrder(field, config);
  return misfits.map(({ code, test }, at) => {
    const earlier = misfits.slice(0, at).filter((other) => other.code !== code);
    return { code, test: and(test, ...earlier.map((other) => not(other.test))) };
  });
}
