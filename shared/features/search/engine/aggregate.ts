import type { Aggregates, Group } from '../../../contract/search.ts';
import type { Column } from '../../../model/filter/condition.ts';
import { MAX_DIGITS } from '../../../model/values/decimals.ts';
import type { AggregateQuery } from '../query.ts';
import { bucketSql, bucketsSql, MAX_BUCKETS, shortened } from './facets.ts';
import type { FileIndex } from './file-index.ts';
import { partSql } from './sql.ts';

/** Everyday amounts are added as decimals, so that cents never drift. Only extreme ones are added as doubles. */
const IS_EVERYDAY = 'abs(amount) BETWEEN 1e-3 AND 1e13';
const SUM = `
  coalesce(sum(CASE WHEN ${IS_EVERYDAY} THEN amount::VARCHAR::DECIMAL(38, 17) END)::VARCHAR::DOUBLE, 0)
  + coalesce(sum(CASE WHEN NOT ${IS_EVERYDAY} THEN amount END), 0)`;

type Totals = Pick<Group, 'value' | 'count' | 'min' | 'max'> & {
  currency: string | null;
  sum: number;
  amounts: number;
};

function rounded(number: number): number | null {
  return Number.isFinite(number) ? Number(number.toPrecision(MAX_DIGITS)) : null;
}

export async function aggregate(index: FileIndex, query: AggregateQuery): Promise<Aggregates> {
  const { entries, group, amount, currency, timeZone } = query;
  const where = await index.whereSql(query.where);
  await index.prepare([entries, group, amount, currency].filter((column) => column !== undefined));

  const read = (column: Column): string =>
    column.source === 'entry' ? partSql('item', column) : index.nameOf(column);
  const list = entries && index.nameOf(entries);
  const item = list ? `unnest(CASE WHEN len(${list}) > 0 THEN ${list} ELSE [NULL] END)` : 'NULL';
  const value = group ? bucketsSql(read(group), group, (entry) => bucketSql(entry, group, timeZone)) : 'NULL';
  const rows = await index.database.rows<Totals>(`
    SELECT value, currency, count(${entries ? 'DISTINCT file' : '*'})::INTEGER AS count, count(amount)::INTEGER AS amounts,
      ${SUM} AS sum, min(amount) AS min, max(amount) AS max
    FROM (
      SELECT file, ${value} AS value, ${amount ? read(amount) : 'NULL::DOUBLE'} AS amount,
        ${currency ? read(currency) : 'NULL'} AS currency
      FROM (SELECT slot AS file, *, ${item} AS item FROM files WHERE ${where}))
    GROUP BY value, currency ORDER BY count DESC, value NULLS LAST, currency NULLS LAST LIMIT ${MAX_BUCKETS + 1}`);

  const items = rows.slice(0, MAX_BUCKETS).map(({ value, currency, count, amounts, sum, min, max }) => ({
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
