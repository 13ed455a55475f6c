import { derivedColumns, entryPart } from '../../../model/filter/columns.ts';
import {
  type Check,
  type Column,
  type Condition,
  EARTH_RADIUS_KM,
  type Folding,
  fold,
  type Leaf,
  type Scalar,
  type Some,
  type Test,
} from '../../../model/filter/condition.ts';
import { MAX_DIGITS } from '../../../model/values/decimals.ts';
import { contentSql } from './content-search.ts';

/** Users' text reaches SQL only through here, and every identifier is one of ours. */
export function literal(value: Scalar): string {
  if (typeof value === 'number') return `(${value.toExponential()})::DOUBLE`;
  if (typeof value === 'boolean') return String(value);
  // A NUL would end the statement where it crosses into C.
  return `('${value.replaceAll("'", "''").replaceAll('\0', "' || chr(0) || '")}')`;
}

const SQL_TYPES = {
  text: 'VARCHAR',
  date: 'VARCHAR',
  object: 'VARCHAR',
  number: 'DOUBLE',
  boolean: 'BOOLEAN',
};

export function sqlType({ kind, multiple }: Column): string {
  return `${SQL_TYPES[kind]}${multiple ? '[]' : ''}`;
}

/** Reads a part out of an entry's JSON. */
export function partSql(entry: string, column: Column): string {
  if (column.inside.length === 0) return entry;
  return `TRY_CAST(json_extract_string(${entry}, ${literal(`$${steps(column.inside)}`)}) AS ${SQL_TYPES[column.kind]})`;
}

function steps(keys: string[]): string {
  return keys.map((key) => `."${key}"`).join('');
}

const DERIVED: Record<string, string> = {
  [derivedColumns.words.key]: 'words',
  [derivedColumns.storedFlags.key]: `coalesce(json_extract_string(flags, '$[*]'), [])`,
  [derivedColumns.attributeNames.key]: 'list_transform(json_keys(attributes), lambda key: lower(key))',
};

/** Looking for this text is far quicker than parsing, and rules out nearly all files that have no such array. */
function mayBeArray(key: string): string {
  return `contains(fields, ${literal(`"${key}":[`)})`;
}

/** Reads a column out of a row's JSON. The value may be stored as one entry or as an array of them. */
export function extraction(column: Column): string {
  const { source, key, inside, multiple } = column;
  if (source === 'builtIn') return `"${key}"`;
  if (source === 'derived') return DERIVED[key] ?? 'NULL';
  if (source === 'attribute') {
    return `json_extract_string(attributes, ${literal(`/${key.replaceAll('~', '~0').replaceAll('/', '~1')}`)})`;
  }
  const read = (index: string): string =>
    `json_extract_string(fields, ${literal(`$${steps([key])}${index}${steps(inside)}`)})`;
  const isArray = `${mayBeArray(key)} AND json_type(fields, ${literal(`$${steps([key])}`)}) = 'ARRAY'`;
  const text = multiple
    ? `list_filter(CASE WHEN ${isArray} THEN ${read('[*]')} ELSE [${read('')}] END, lambda item: item IS NOT NULL)`
    : `CASE WHEN ${isArray} THEN ${read('[0]')} ELSE ${read('')} END`;
  return `TRY_CAST(${text} AS ${sqlType(column)})`;
}

function sqlOf<L>(leaf: (leaf: L) => string): Folding<L, string> {
  const joining = (word: string, neutral: string, decisive: string) => (parts: string[]) => {
    const telling = parts.filter((part) => part !== neutral);
    if (telling.includes(decisive)) return decisive;
    return telling.length > 1 ? `(${telling.join(` ${word} `)})` : (telling[0] ?? neutral);
  };
  return {
    leaf,
    and: joining('AND', 'true', 'false'),
    or: joining('OR', 'false', 'true'),
    not: (part) => (part === 'true' || part === 'false' ? String(part === 'false') : `(NOT ${part})`),
  };
}

function distanceSql(entry: string, { lat, lng }: { lat: number; lng: number }): string {
  const [toLat, toLng] = ['lat', 'lng'].map((part) => partSql(entry, entryPart(part, 'number')));
  const halfSine = (degrees: string): string => `pow(sin(radians(${degrees}) / 2), 2)`;
  const across = `cos(radians(${literal(lat)})) * cos(radians(${toLat})) * ${halfSine(`${toLng} - ${literal(lng)}`)}`;
  return `2 * ${literal(EARTH_RADIUS_KM)} * asin(sqrt(least(1, ${halfSine(`${toLat} - ${literal(lat)}`)} + ${across})))`;
}

function checkSql(check: Check | Some, entry: string): string {
  switch (check.op) {
    case 'in':
      return check.values.length === 0 ? 'false' : `(${entry} IN (${check.values.map(literal).join(', ')}))`;
    case '<':
    case '>':
    case '<=':
    case '>=':
      return `(${entry} ${check.op} ${literal(check.value)})`;
    case 'before':
    case 'after': {
      const { calendar, first, last } = check.period;
      const [relation, second] = check.op === 'before' ? ['<', first] : ['>', last];
      const asInstant = `left(${entry}, 19) ${relation} ${literal(second)}`;
      const asCalendar = `left(${entry}, ${calendar.length}) ${relation} left(${literal(calendar)}, strlen(${entry}))`;
      return `(CASE WHEN strlen(${entry}) > 10 THEN ${asInstant} ELSE ${asCalendar} END)`;
    }
    case 'contains':
      return `contains(${entry}, ${literal(check.text)})`;
    case 'startsWith':
      return `starts_with(${entry}, ${literal(check.text)})`;
    case 'endsWith':
      return `ends_with(${entry}, ${literal(check.text)})`;
    case 'matches':
      return `regexp_full_match(${entry}, ${literal(check.pattern)})`;
    case 'occurs':
      return `regexp_matches(${entry}, ${literal(check.pattern)})`;
    case 'longer':
      return `(length(${entry}) > ${literal(check.than)})`;
    case 'finer': {
      // A larger number has no digits left for so many places, and rounding it would not be exact.
      const isSmall = `abs(${entry}) < ${literal(10 ** (MAX_DIGITS - check.than))}`;
      return `(${isSmall} AND round(${entry}, ${Math.trunc(check.than)}) <> ${entry})`;
    }
    case 'near':
      return `(${distanceSql(entry, check)} <= ${literal(check.km)})`;
    case 'some':
      return singleSql(partSql(entry, check.column), check.test);
  }
}

function testSql(test: Test, entry: string): string {
  return fold(
    test,
    sqlOf<Check | Some>((check) => checkSql(check, entry)),
  );
}

function singleSql(value: string, test: Test): string {
  return `(${value} IS NOT NULL AND ${testSql(test, value)})`;
}

/** The entries of a list that pass a test. */
export function passingSql(list: string, test: Test): string {
  return `list_filter(${list}, lambda entry: ${testSql(test, 'entry')})`;
}

/** Where SQL finds the columns. */
export interface ColumnStore {
  nameOf(column: Column): string;
  /** Faster SQL for the same question, where there is any. */
  shortcut(leaf: Some): string | undefined;
}

/** The SQL twin of `filter/evaluate.ts`. It is never NULL, so that NOT is the exact complement. */
export function conditionSql(condition: Condition, store: ColumnStore): string {
  const leafSql = (leaf: Leaf): string => {
    const { key, multiple } = leaf.column;
    const name = store.nameOf(leaf.column);
    switch (leaf.op) {
      case 'some':
        if (multiple) return `(len(${passingSql(name, leaf.test)}) > 0)`;
        return store.shortcut(leaf) ?? singleSql(name, leaf.test);
      case 'crowded': {
        const count = `coalesce(json_array_length(fields, ${literal(`$${steps([key])}`)}), 0)`;
        return `(${multiple ? `len(${name})` : `CASE WHEN ${mayBeArray(key)} THEN ${count} ELSE 0 END`} > ${literal(leaf.most)})`;
      }
      case 'inContent':
        return contentSql(leaf);
      case 'brokenLink':
        return `(id IN (
          SELECT id FROM (SELECT id, unnest(${name}) AS target FROM files)
          WHERE target NOT IN (SELECT id FROM files WHERE live AND ${conditionSql(leaf.readable, store)})))`;
    }
  };
  return fold(condition, sqlOf(leafSql));
}
