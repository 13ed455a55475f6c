import { derivedColumns } from '../../../model/filter/columns.ts';
import type { Column, Scalar } from '../../../model/filter/condition.ts';
import type { Dialect } from '../engine/dialect.ts';

export function literal(value: Scalar): string {
  if (typeof value === 'number') return `(${value.toExponential()})`;
  if (typeof value === 'boolean') return String(value);
  return `'${value.replace(/[\\']/g, '\\$&').replaceAll('\0', '\\0')}'`;
}

const SQL_TYPES = { text: 'String', date: 'String', object: 'String', number: 'Float64', boolean: 'Bool' };

export function sqlType({ kind, multiple }: Pick<Column, 'kind' | 'multiple'>): string {
  return multiple ? `Array(${SQL_TYPES[kind]})` : `Nullable(${SQL_TYPES[kind]})`;
}

/** Follows these steps into JSON. An object stays JSON. */
function read(json: string, steps: string[], kind: Column['kind']): string {
  const place = [json, ...steps].join(', ');
  return kind === 'object'
    ? `nullIf(JSONExtractRaw(${place}), '')`
    : `JSONExtract(${place}, 'Nullable(${SQL_TYPES[kind]})')`;
}

/** ClickHouse writes an entry's large numbers out in full, and cannot read a whole number beyond 64 bits. */
function rereadable(entry: string): string {
  return `replaceRegexpAll(${entry}, ${literal('((?:^|\\w":)-?\\d{19,})')}, ${literal('\\1.0')})`;
}

const DERIVED: Record<string, string> = {
  [derivedColumns.words.key]: 'words',
  [derivedColumns.storedFlags.key]: `JSONExtractArrayRaw(ifNull(flags, '[]'))`,
  [derivedColumns.attributeNames.key]: 'arrayMap(key -> lowerUTF8(key), JSONExtractKeys(attributes))',
};

function extraction({ source, key, inside, kind, multiple }: Column): string {
  if (source === 'builtIn') return `"${key}"`;
  if (source === 'derived') return DERIVED[key] ?? 'NULL';
  if (source === 'attribute') return read('attributes', [literal(key)], kind);
  const value = `JSONExtractRaw(fields, ${literal(key)})`;
  const entries = `if(startsWith(${value}, '['), JSONExtractArrayRaw(fields, ${literal(key)}), [${value}])`;
  const steps = inside.map(literal);
  if (!multiple) return read(rereadable(`${entries}[1]`), steps, kind);
  const parts = `arrayMap(item -> ${read(rereadable('item'), steps, kind)}, ${entries})`;
  return `arrayMap(item -> assumeNotNull(item), arrayFilter(item -> item IS NOT NULL, ${parts}))`;
}

/** The plain case is far more common, and far quicker. */
function unlessAscii(text: string, plain: string, other: string): string {
  return `if(length(${text}) = lengthUTF8(${text}), ${plain}, ${other})`;
}

/** Here a dot also matches a line break, unless the pattern says otherwise. */
function occurs(text: string, pattern: Scalar): string {
  return `match(${text}, ${literal(`(?-s)${pattern}`)})`;
}

function month(instant: string, zone: string | number): string {
  const utc = `parseDateTime64BestEffortOrNull(${instant}, 0, 'UTC')`;
  const local =
    typeof zone === 'number'
      ? `formatDateTime(addMinutes(${utc}, ${zone}), '%Y-%m', 'UTC')`
      : `formatDateTime(${utc}, '%Y-%m', ${literal(zone)})`;
  // ClickHouse has no times outside these years.
  return `if(${instant} BETWEEN '1900-02' AND '2299-12', ${local}, left(${instant}, 7))`;
}

export const clickHouseDialect: Dialect = {
  literal,
  truth: (condition) => `toBool(${condition})`,

  extraction,
  part: (entry, { inside, kind }) =>
    inside.length === 0 ? entry : read(rereadable(`ifNull(${entry}, '')`), inside.map(literal), kind),
  arrayLength: ({ key }) =>
    `if(JSONType(fields, ${literal(key)}) = 'Array', JSONLength(fields, ${literal(key)}), 0)`,

  filter: (list, test) => `arrayFilter(entry -> ifNull(${test}, false), ${list})`,
  map: (list, value) => `arrayMap(entry -> ${value}, ${list})`,
  count: (list) => `length(${list})`,
  distinct: (list) => `arrayDistinct(${list})`,
  extreme: (end, list) => `arrayReduce('${end}OrNull', ${list})`,
  spread: (list) => `arrayJoin(if(empty(${list}), [NULL], ${list}))`,

  bytes: (text) => `length(${text})`,
  characters: (text) => `lengthUTF8(${text})`,
  firstCharacters: (text, count) => `leftUTF8(${text}, ${count})`,
  contains: (text, piece) => `(${text} LIKE ${literal(`%${String(piece).replace(/[\\%_]/g, '\\$&')}%`)})`,
  startsWith: (text, piece) => `startsWith(${text}, ${literal(piece)})`,
  endsWith: (text, piece) => `endsWith(${text}, ${literal(piece)})`,
  matches: (text, pattern) => occurs(text, `^(?:${pattern})$`),
  occurs,
  replaceAll: (text, pattern, replacement) =>
    `replaceRegexpAll(${text}, ${literal(pattern)}, ${literal(replacement)})`,
  composed: (text) => unlessAscii(text, text, `normalizeUTF8NFC(${text})`),
  plain: (text) => {
    const unmarked = `normalizeUTF8NFC(replaceRegexpAll(normalizeUTF8NFD(${text}), ${literal('\\p{M}')}, ''))`;
    return unlessAscii(text, `lower(${text})`, `lowerUTF8(${unmarked})`);
  },

  month,
  decimalSum: (number) => `toFloat64(toString(sum(toDecimal128OrNull(toString(${number}), 17))))`,
};
