import {
  type Check,
  type Column,
  type Condition,
  type Folding,
  fold,
  type Scalar,
  type Some,
} from '../../filter/condition.ts';

/** Users' text reaches SQL only through here, and every identifier is one of ours. */
export function literal(value: Scalar): string {
  if (typeof value === 'number') return `${value.toExponential()}::DOUBLE`;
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

/** Reads a column out of a row's JSON. The value may be stored as one entry or as an array of them. */
export function extraction({ source, key, inside, kind, multiple }: Column): string {
  if (source === 'builtIn') return `"${key}"`;
  if (source === 'attribute') {
    return `json_extract_string(attributes, ${literal(`/${key.replaceAll('~', '~0').replaceAll('/', '~1')}`)})`;
  }
  const path = (index: string): string =>
    literal(`$."${key}"${index}${inside.map((part) => `."${part}"`).join('')}`);
  const read = (index: string): string => `json_extract_string(fields, ${path(index)})`;
  const isArray = `json_type(fields, ${literal(`$."${key}"`)}) = 'ARRAY'`;
  const text = multiple
    ? `list_filter(CASE WHEN ${isArray} THEN ${read('[*]')} ELSE [${read('')}] END, lambda entry: entry IS NOT NULL)`
    : `CASE WHEN ${isArray} THEN ${read('[0]')} ELSE ${read('')} END`;
  return `TRY_CAST(${text} AS ${sqlType({ source, key, inside, kind, multiple })})`;
}

function sqlOf<Leaf>(leaf: (leaf: Leaf) => string): Folding<Leaf, string> {
  return {
    leaf,
    and: (parts) => (parts.length === 0 ? 'true' : `(${parts.join(' AND ')})`),
    or: (parts) => (parts.length === 0 ? 'false' : `(${parts.join(' OR ')})`),
    not: (part) => `(NOT ${part})`,
  };
}

function checkSql(check: Check, entry: string): string {
  switch (check.op) {
    case 'in':
      return check.values.length === 0 ? 'false' : `(${entry} IN (${check.values.map(literal).join(', ')}))`;
    case '<':
    case '>':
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
  }
}

/** The SQL twin of `filter/evaluate.ts`. It is never NULL, so that NOT is the exact complement. */
export function conditionSql(condition: Condition, nameOf: (column: Column) => string): string {
  const someSql = ({ column, test }: Some): string => {
    const name = nameOf(column);
    const passes = (entry: string): string =>
      fold(
        test,
        sqlOf<Check>((check) => checkSql(check, entry)),
      );
    if (column.multiple) return `(len(list_filter(${name}, lambda entry: ${passes('entry')})) > 0)`;
    return `(${name} IS NOT NULL AND ${passes(name)})`;
  };
  return fold(condition, sqlOf(someSql));
}
