import type { Config } from '../../../model/config/config.ts';
import { builtInColumn, derivedColumns } from '../../../model/filter/columns.ts';
import type { Column } from '../../../model/filter/condition.ts';
import { SORTED_AS, SORTED_DIGITS } from '../../../model/filter/natural-order.ts';
import { distinctBy } from '../../../util/collections.ts';
import { derivedId } from '../../../util/ids.ts';
import { columnsOfSchema } from '../schema-columns.ts';
import type { Dialect } from './dialect.ts';

/** An expression whose value is kept in a column of its own. It makes answers faster, and changes none. */
export interface StoredColumn extends Pick<Column, 'kind' | 'multiple'> {
  name: string;
  expression: string;
}

/** The SQL twin of `naturalKey`. */
export function naturalKeySql(sql: Dialect, text: string): string {
  const plain = SORTED_AS.reduce(
    (key, [letter, as]) => `replace(${key}, ${sql.literal(letter)}, ${sql.literal(as)})`,
    sql.plain(text),
  );
  const padded = sql.replaceAll(plain, '([0-9]+)', `${'0'.repeat(SORTED_DIGITS)}\\1`);
  return sql.replaceAll(padded, `0*([0-9]{${SORTED_DIGITS},})`, '\\1');
}

/** The name follows from the expression, so a column never holds anything else. */
export function storedName(expression: string): string {
  return `stored_${derivedId(expression)}`;
}

export function storedColumnsOf(sql: Dialect, config: Config): StoredColumn[] {
  const read = [...columnsOfSchema(config), derivedColumns.storedFlags].map((column) => ({
    expression: sql.extraction(column),
    kind: column.kind,
    multiple: column.multiple,
  }));
  // Flags ask whether a single field holds several entries.
  const lengths = columnsOfSchema(config)
    .filter(({ multiple }) => !multiple)
    .map((column) => ({ expression: sql.arrayLength(column), kind: 'number' as const, multiple: false }));
  const sortKeys = (['name', 'path'] as const).map((key) => ({
    expression: naturalKeySql(sql, sql.extraction(builtInColumn(key))),
    kind: 'text' as const,
    multiple: false,
  }));
  return distinctBy([...read, ...lengths, ...sortKeys], ({ expression }) => expression).map((column) => ({
    ...column,
    name: storedName(column.expression),
  }));
}
