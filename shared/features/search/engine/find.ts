import { jsonBytes } from '../../../util/collections.ts';
import { mapConcurrently } from '../../../util/concurrency.ts';
import { invalidField } from '../../../util/errors.ts';
import { MAX_PAGE_BYTES } from '../../../util/pages.ts';
import type { CountsQuery, Found, IdsQuery, Query, Questions } from '../query.ts';
import { prepareFacet } from './facets.ts';
import type { FileIndex } from './file-index.ts';
import { beyondSql, readPage, sortKeys } from './pages.ts';
import { FILE_COLUMNS, fileOf } from './rows.ts';
import { literal } from './sql.ts';

const MAX_FACET_BYTES = 1024 * 1024;

/** Adds up an expression over the files that `where` selects. */
export async function sumOver(index: FileIndex, where: string, each = '1'): Promise<number> {
  const sum = each === '1' ? 'count(*)' : `sum(${each})`;
  const [row] = await index.database.tuples<[number | null]>(
    `SELECT ${sum}::DOUBLE FROM files WHERE ${where}`,
  );
  return row?.[0] ?? 0;
}

export async function find(index: FileIndex, query: Query): Promise<Found> {
  const { limit, after, timeZone = 'UTC' } = query;
  // Preparing alters the table, so it is all done before anything reads.
  const where = await index.whereSql(query.where);
  const keys = limit > 0 ? await sortKeys(index, query.sort) : [];
  const counters = await mapConcurrently(query.facets, 1, (facet) => prepareFacet(index, facet, timeZone));

  const rest = `${where} AND ${beyondSql(keys, after, '>')}`;
  const counting = mapConcurrently(counters, 2, (count) => count(where));
  const known = limit === 0 ? (await counting).find(({ total }) => total !== undefined)?.total : undefined;
  const [{ rows, positions, more }, total, facets] = await Promise.all([
    limit > 0
      ? readPage(index, {
          where: rest,
          keys,
          limit,
          columns: FILE_COLUMNS,
          maxBytes: MAX_PAGE_BYTES / 2,
          withPositions: true,
        })
      : { rows: [], positions: [], more: false },
    known ?? sumOver(index, where),
    counting,
  ]);
  if (jsonBytes(facets) > MAX_FACET_BYTES) {
    throw invalidField(
      'facets',
      'too_large',
      'These facets have too many long values. Ask for fewer at once.',
    );
  }
  const next = more ? (positions.at(-1) ?? null) : null;
  const files = rows.map(fileOf);
  return { files, positions, next, total, facets: facets.map(({ buckets }) => buckets) };
}

export async function findIds(index: FileIndex, query: IdsQuery): Promise<Questions['ids']['answer']> {
  const where = await index.whereSql(query.where);
  const [rows, total] = await Promise.all([
    index.database.tuples<[string]>(
      `SELECT id FROM files WHERE ${where} AND id > ${literal(query.after ?? '')} ORDER BY id LIMIT ${query.limit}`,
    ),
    sumOver(index, where),
  ]);
  return { ids: rows.map(([id]) => id), total };
}

export async function countEach(index: FileIndex, query: CountsQuery): Promise<number[]> {
  const where = await index.whereSql(query.where);
  const conditions = await mapConcurrently(query.conditions, 1, (condition) => index.sqlOf(condition));
  const counts = conditions.map((holds) => `count(CASE WHEN ${holds} THEN 1 END)::DOUBLE`);
  const [row = []] = await index.database.tuples<number[]>(
    `SELECT ${counts.join(', ')} FROM files WHERE ${where}`,
  );
  return row;
}
