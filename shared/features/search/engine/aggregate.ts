import type { Aggregates, Group } from '../../../contract/search.ts';
import type { Column } from '../../../model/filter/condition.ts';
import { MAX_DIGITS } from '../../../model/values/decimals.ts';
import type { AggregateQuery } from '../questions.ts';
import type { Dialect } from './dialect.ts';
import { bucketSql, bucketsSql, MAX_BUCKETS, shortened } from './facets.ts';
import { nameOf, type Store, whereSql } from './store.ts';

/** Everyday amounts are added as decimals, so that cents never drift. Only extreme ones are added as doubles. */
const IS_EVERYDAY = 'abs(amount) BETWEEN 1e-3 AND 1e13';

function sumSql(sql: Dialect): string {
  const everyday = sql.decimalSum(`CASE WHEN ${IS_EVERYDAY} THEN amount END`);
  return `coalesce(${everyday}, 0) + coalesce(sum(CASE WHEN NOT (${IS_EVERYDAY}) THEN amount END), 0)`;
}

type Totals = [
  value: Group['value'],
  currency: string | null,
  count: number,
  amounts: number,
  sum: number,
  min: number | null,
  max: number | null,
];

function rounded(number: number): number | null {
  return Number.isFinite(number) ? Number(number.toPrecision(MAX_DIGITS)) : null;
}

export async function aggregate(store: Store, query: AggregateQuery): Promise<Aggregates> {
  const { entries, group, amount, currency, timeZone } = query;
  const where = await whereSql(store, query.where);
  const { dialect: sql } = store;

  const read = (column: Column): string =>
    column.source === 'entry' ? sql.part('item', column) : nameOf(store, column);
  const item = entries ? sql.spread(nameOf(store, entries)) : 'NULL';
  const value = group
    ? bucketsSql(sql, read(group), group, (entry) => bucketSql(sql, entry, group, timeZone))
    : 'NULL';
  const rows = await store.tuples<Totals>(`
    SELECT value, currency, count(${entries ? 'DISTINCT file' : '*'}) AS counted, count(amount),
      ${sumSql(sql)}, min(amount), max(amount)
    FROM (
      SELECT file, ${value} AS value, ${amount ? read(amount) : `nullif(${sql.literal(0)}, 0)`} AS amount,
        ${currency ? read(currency) : 'NULL'} AS currency
      FROM (SELECT ${store.handle} AS file, *, ${item} AS item FROM ${store.from} WHERE ${where}))
    GROUP BY value, currency ORDER BY counted DESC, value NULLS LAST, currency NULLS LAST LIMIT ${MAX_BUCKETS + 1}`);

  const items = rows.slice(0, MAX_BUCKETS).map(([value, currency, count, amounts, sum, min, max]) => ({
    value: shortened(value),
    ...(currency !== null && { currency }),
    count,
    sum: amounts > 0 ? rounded(sum) : null,
    min,
    max,
    average: amounts > 0 ? rounded(sum / amounts) : null,
  }));
  const nothing = { value: null, count: 0, sum: null, min: null, max: null, average: null };
  return { items: items.length === 0 && !group ? [nothing] : items, truncated: rows.length > MAX_BUCKETS };
}
