import { jsonBytes } from '../../../util/collections.ts';
import { mapConcurrently } from '../../../util/concurrency.ts';
import { invalidField } from '../../../util/errors.ts';
import { MAX_PAGE_BYTES } from '../../../util/pages.ts';
import type { CountsQuery, Found, IdsQuery, Query, Questions } from '../questions.ts';
import { FILE_COLUMNS, fileOf } from '../rows.ts';
import { countFacet } from './facets.ts';
import { beyondSql, readPage, sortKeys } from './pages.ts';
import { type Store, whereSql } from './store.ts';

const MAX_FACET_BYTES = 1024 * 1024;

/** Adds up an expression over the files that `where` selects. */
export async function sumOver(store: Store, where: string, each = '1'): Promise<number> {
  const sum = each === '1' ? 'count(*)' : `sum(${each})`;
  const [row] = await store.tuples<[number | null]>(`SELECT ${sum} FROM ${store.from} WHERE ${where}`);
  return row?.[0] ?? 0;
}

export async function find(store: Store, query: Query): Promise<Found> {
  const { limit, after, timeZone = 'UTC' } = query;
  const where = await whereSql(store, query.where);
  const keys = limit > 0 ? await sortKeys(store, query.sort) : [];

  const rest = `${where} AND ${beyondSql(store, keys, after, '>')}`;
  const counting = mapConcurrently(query.facets, 2, (facet) => countFacet(store, facet, where, timeZone));
  const known = limit === 0 ? (await counting).find(({ total }) => total !== undefined)?.total : undefined;
  const [{ rows, positions, more }, total, facets] = await Promise.all([
    limit > 0
      ? readPage(store, {
          where: rest,
          keys,
          limit,
          columns: FILE_COLUMNS,
          maxBytes: MAX_PAGE_BYTES / 2,
          withPositions: true,
        })
      : { rows: [], positions: [], more: false },
    known ?? sumOver(store, where),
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
  const files = rows.map(({ row }) => fileOf(row));
  return { files, positions, next, total, facets: facets.map(({ buckets }) => buckets) };
}

export async function findIds(store: Store, query: IdsQuery): Promise<Questions['ids']['answer']> {
  const where = await whereSql(store, query.where);
  const [rows, total] = await Promise.all([
    store.tuples<[string]>(
      `SELECT id FROM ${store.from} WHERE ${where} AND id > ${store.dialect.literal(query.after ?? '')} ORDER BY id LIMIT ${query.limit}`,
    ),
    sumOver(store, where),
  ]);
  return { ids: rows.map(([id]) => id), total };
}

export async function countEach(store: Store, query: CountsQuery): Promise<number[]> {
  const where = await whereSql(store, query.where);
  const conditions = await mapConcurrently(query.conditions, 1, (condition) => store.sqlOf(condition));
  const counts = conditions.map((holds) => `count(CASE WHEN ${holds} THEN 1 END)`);
  const [row = []] = await store.tuples<number[]>(
    `SELECT ${counts.join(', ')} FROM ${store.from} WHERE ${where}`,
  );
  return row;
}
