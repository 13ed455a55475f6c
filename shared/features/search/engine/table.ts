import { csvLine, formatCell, guardText } from '../../../model/cells/cell-text.ts';
import type { FileState } from '../../../model/files/record.ts';
import { type Target, wholeColumn } from '../../../model/filter/columns.ts';
import { entriesIn, entryPasses, partsIn } from '../../../model/filter/evaluate.ts';
import { naturalKey } from '../../../model/filter/natural-order.ts';
import { type Entry, entriesOf, type Value } from '../../../model/values/value.ts';
import { jsonBytes, own } from '../../../util/collections.ts';
import { MAX_PAGE_BYTES } from '../../../util/pages.ts';
import { compareText } from '../../../util/text.ts';
import type { ColumnOrdering, CsvQuery, Questions, Row, RowPosition, TableQuery } from '../questions.ts';
import { FILE_COLUMNS } from '../rows.ts';
import { sumOver } from './find.ts';
import { beyondSql, positionAt, readPage, sortKeys } from './pages.ts';
import { passingSql } from './sql.ts';
import { nameOf, type Store, whereSql } from './store.ts';

/** How much of the files is in memory at once. */
const READ_BYTES = 32 * 1024 * 1024;

function sortValueOf(entry: Entry, { column, natural, order }: ColumnOrdering): Entry | undefined {
  const [value] = partsIn([entry], column.inside);
  if (typeof value !== 'string') return value;
  if (order) return order.includes(value) ? order.indexOf(value) : order.length;
  return natural ? naturalKey(value) : value;
}

function compareEntries(left: Entry, right: Entry, sort: ColumnOrdering[]): number {
  for (const ordering of sort) {
    const { descending } = ordering;
    const [first, second] = [left, right].map((entry) => sortValueOf(entry, ordering));
    if (first === second) continue;
    if (first === undefined || second === undefined) return first === undefined ? 1 : -1;
    const order =
      typeof first === 'string' ? compareText(first, String(second)) : Number(first) - Number(second);
    return descending ? -order : order;
  }
  return 0;
}

/** The further columns of the index that a target is read from. */
function storedIn({ column: { source, key } }: Target): string[] {
  if (source === 'attribute') return ['attributes'];
  return source === 'builtIn' && FILE_COLUMNS.includes(key) ? [key] : [];
}

type CellReader = (file: FileState, entry: Entry | undefined) => Value | null;

function cellReader(target: Target, rows: TableQuery['rows']): CellReader {
  const column = wholeColumn(target);
  if (column.source === 'field' && column.key === rows?.column.key) {
    return (_file, entry) => (entry === undefined ? null : (partsIn([entry], column.inside)[0] ?? null));
  }
  // A field that was multiple once may still hold several entries, and a table shows them all.
  const all = { ...column, multiple: true };
  const isPlainField = column.source === 'field' && column.inside.length === 0;
  return (file) => {
    const entries = isPlainField ? entriesOf(own(file.fields, column.key)) : entriesIn(all, file);
    return entries.length > (column.multiple ? 0 : 1) ? entries : (entries[0] ?? null);
  };
}

function rowsOf(file: FileState, readers: CellReader[], rows: TableQuery['rows']): Row[] {
  const { id, share, path } = file;
  const rowFor = (entry: Entry | undefined, at: number | null): Row => ({
    id,
    share,
    path,
    entry: at,
    cells: readers.map((read) => read(file, entry)),
  });
  const entries = rows ? entriesIn(rows.column, file) : [];
  if (!rows || entries.length === 0) return [rowFor(undefined, null)];
  return [...entries.entries()]
    .filter(([, entry]) => !rows.test || entryPasses(rows.test, entry))
    .sort(([, left], [, right]) => compareEntries(left, right, rows.sort))
    .map(([at, entry]) => rowFor(entry, at));
}

/** Hands rows to `take` until the limit is reached or it has no room. Answers where to go on, and the total. */
async function walkRows(
  store: Store,
  query: TableQuery,
  take: (row: Row) => boolean,
): Promise<{ total: number; next: RowPosition | null }> {
  const { rows, limit } = query;
  const where = await whereSql(store, query.where);
  const keys = await sortKeys(store, query.sort);
  const entries =
    rows &&
    (rows.test
      ? passingSql(store.dialect, nameOf(store, rows.column), rows.test)
      : nameOf(store, rows.column));
  const readers = query.columns.map((target) => cellReader(target, rows));
  const columns = [...new Set(['id', 'share', 'path', 'fields', ...query.columns.flatMap(storedIn)])];

  const walk = async (): Promise<RowPosition | null> => {
    let taken = 0;
    let rest = beyondSql(store, keys, query.from, '>=');
    while (limit > 0) {
      const page = await readPage(store, {
        where: `${where} AND ${rest}`,
        keys,
        limit: limit - taken + 2,
        columns,
        maxBytes: READ_BYTES,
      });
      for (const { handle, row } of page.rows) {
        // It has as much of a file as the readers need.
        const file = row as unknown as FileState;
        const all = rowsOf(file, readers, rows);
        for (let skip = file.id === query.from?.id ? query.from.skip : 0; skip < all.length; skip++) {
          const fits = taken++ < limit && take(all[skip] as Row);
          if (!fits) return { ...(await positionAt(store, keys, handle)), skip };
        }
      }
      const last = page.more ? page.rows.at(-1) : undefined;
      if (!last) break;
      rest = beyondSql(store, keys, await positionAt(store, keys, last.handle), '>');
    }
    return null;
  };
  const [next, total] = await Promise.all([
    walk(),
    sumOver(store, where, entries && `greatest(1, ${store.dialect.count(entries)})`),
  ]);
  return { next, total };
}

export async function findTable(store: Store, query: TableQuery): Promise<Questions['table']['answer']> {
  const rows: Row[] = [];
  // Each value will stand under its column's name.
  const namesBytes = jsonBytes(query.columns.map(({ name }) => name));
  let bytes = 0;
  const rest = await walkRows(store, query, (row) => {
    bytes += jsonBytes(JSON.stringify(row)) + namesBytes;
    return (rows.length === 0 || bytes <= MAX_PAGE_BYTES) && rows.push(row) > 0;
  });
  return { rows, ...rest };
}

export async function findCsv(store: Store, query: CsvQuery): Promise<Questions['csv']['answer']> {
  const lines: string[] = [];
  let bytes = 0;
  const rest = await walkRows(store, query, ({ share, path, entry, cells }) => {
    const texts = query.columns.map((target, at) => formatCell(target, cells[at] ?? null));
    if (query.numbered) texts.push(entry === null ? '' : String(entry + 1));
    const line = csvLine([share, guardText(path), ...texts]);
    bytes += jsonBytes(line);
    return (lines.length === 0 || bytes <= MAX_PAGE_BYTES) && lines.push(line) > 0;
  });
  return { lines: lines.join(''), count: lines.length, ...rest };
}
