import { derivedColumns } from '../../../model/filter/columns.ts';
import type { Column, Scalar } from '../../../model/filter/condition.ts';
import type { Dialect } from '../engine/dialect.ts';

export function literal(value: Scalar): string {
  if (typeof value === 'number') return `(${value.toExponential()})::DOUBLE`;
  if (typeof value === 'boolean') return String(value);
  // A NUL would end the statement where it crosses into C.
  return `('${value.replaceAll("'", "''").replaceAll('\0', "' || chr(0) || '")}')`;
}

/** A file's name, where DuckDB takes no expression. */
export function fileLiteral(file: string): string {
  return `'${file.replaceAll("'", "''")}'`;
}

const SQL_TYPES = {
  text: 'VARCHAR',
  date: 'VARCHAR',
  object: 'VARCHAR',
  number: 'DOUBLE',
  boolean: 'BOOLEAN',
};

function steps(keys: string[]): string {
  return keys.map((key) => `."${key}"`).join('');
}

const DERIVED: Record<string, string> = {
  [derivedColumns.words.key]: 'words',
  [derivedColumns.storedFlags.key]: `coalesce(json_extract_string(flags, '$[*]'), [])`,
  [derivedColumns.attributeNames.key]:
    `CASE WHEN attributes = '{}' THEN [] ELSE list_transform(json_keys(attributes), lambda key: lower(key)) END`,
};

/** Looking for this text is far quicker than parsing, and rules out nearly all files that have no such array. */
function mayBeArray(key: string): string {
  return `contains(fields, ${literal(`"${key}":[`)})`;
}

function extraction({ source, key, inside, kind, multiple }: Column): string {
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
  return `TRY_CAST(${text} AS ${SQL_TYPES[kind]}${multiple ? '[]' : ''})`;
}

function part(entry: string, { inside, kind }: Column): string {
  if (inside.length === 0) return entry;
  return `TRY_CAST(json_extract_string(${entry}, ${literal(`$${steps(inside)}`)}) AS ${SQL_TYPES[kind]})`;
}

function month(instant: string, zone: string | number): string {
  const local =
    typeof zone === 'number'
      ? `${instant}::TIMESTAMP + to_minutes(${zone})`
      : `timezone(${literal(zone)}, timezone('UTC', ${instant}::TIMESTAMP))`;
  return `strftime(${local}, '%Y-%m')`;
}

export const duckDbDialect: Dialect = {
  literal,
  truth: (condition) => condition,

  extraction,
  part,
  arrayLength: ({ key }) =>
    `CASE WHEN ${mayBeArray(key)} THEN coalesce(json_array_length(fields, ${literal(`$${steps([key])}`)}), 0) ELSE 0 END`,

  filter: (list, test) => `list_filter(${list}, lambda entry: ${test})`,
  map: (list, value) => `list_transform(${list}, lambda entry: ${value})`,
  count: (list) => `len(${list})`,
  distinct: (list) => `list_distinct(${list})`,
  extreme: (end, list) => `list_${end}(${list})`,
  spread: (list) => `unnest(CASE WHEN len(${list}) > 0 THEN ${list} ELSE [NULL] END)`,

  bytes: (text) => `strlen(${text})`,
  characters: (text) => `length(${text})`,
  firstCharacters: (text, count) => `left(${text}, ${count})`,
  contains: (text, piece) => `contains(${text}, ${literal(piece)})`,
  startsWith: (text, piece) => `starts_with(${text}, ${literal(piece)})`,
  endsWith: (text, piece) => `ends_with(${text}, ${literal(piece)})`,
  matches: (text, pattern) => `regexp_full_match(${text}, ${literal(pattern)})`,
  occurs: (text, pattern) => `regexp_matches(${text}, ${literal(pattern)})`,
  replaceAll: (text, pattern, replacement) =>
    `regexp_replace(${text}, ${literal(pattern)}, ${literal(replacement)}, 'g')`,
  // Both functions stop at a NUL, so such text is left as it is.
  composed: (text) => `CASE WHEN contains(${text}, chr(0)) THEN ${text} ELSE nfc_normalize(${text}) END`,
  plain: (text) => `lower(CASE WHEN contains(${text}, chr(0)) THEN ${text} ELSE strip_accents(${text}) END)`,

  month,
  decimalSum: (number) => `sum((${number})::VARCHAR::DECIMAL(38, 17))::VARCHAR::DOUBLE`,
};
