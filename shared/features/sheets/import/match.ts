/** Finds each row's file by the value of a field. */

import type { Services } from '../../../core/services.ts';
import type { Viewer } from '../../../model/access/viewer.ts';
import { settings } from '../../../model/config/settings.ts';
import { resolveTarget, type Target } from '../../../model/filter/columns.ts';
import { and, type Condition, oneOf, type Scalar } from '../../../model/filter/condition.ts';
import { formatInstant, readInstant } from '../../../model/values/dates.ts';
import { entriesOf } from '../../../model/values/value.ts';
import { chunks, isPlainObject } from '../../../util/collections.ts';
import { mapConcurrently } from '../../../util/concurrency.ts';
import { listSome, quote } from '../../../util/text.ts';
import { ask, type Row, type RowPosition } from '../../search/query.ts';
import { selectionOf } from '../../search/search.ts';
import { readEntry } from '../cell-values.ts';
import { BadCell, type Cell, isBlank, nameOfRow, placeOf, type SheetRow } from '../grid.ts';
import type { SheetColumn } from './header.ts';
import type { FileWarning } from './warnings.ts';

const VALUES_AT_ONCE = 2000;
const ROWS_AT_ONCE = 10_000;
const MAX_CODE_DIGITS = 20;

/** A row with several files is told of only so many. */
const MAX_FILES = 4;

type Found = Pick<Row, 'id' | 'share' | 'path'>;

interface Search {
  services: Services;
  target: Target;
  among: Condition;
}

/** What search compares: of money, the amount. */
function scalarOf(entry: unknown, { column }: Target): Scalar {
  const value = isPlainObject(entry) ? entry.amount : entry;
  if (column.kind === 'number') return Number(value);
  const instant = column.kind === 'date' ? readInstant(String(value)) : undefined;
  return instant ? formatInstant(instant) : String(value);
}

async function filesWith(
  { services, target, among }: Search,
  values: Scalar[],
): Promise<Map<Scalar, Found[]>> {
  const found = new Map<Scalar, Found[]>(values.map((value) => [value, []]));
  await mapConcurrently(chunks([...found.keys()], VALUES_AT_ONCE), 2, async (some) => {
    const where = and(among, oneOf(target.column, some));
    let from: RowPosition | undefined;
    do {
      const page = await ask(services, 'table', {
        where,
        sort: [],
        columns: [target],
        fresh: [],
        limit: ROWS_AT_ONCE,
        from,
      });
      for (const { id, share, path, cells } of page.rows) {
        for (const entry of entriesOf(cells[0])) {
          const files = found.get(scalarOf(entry, target));
          const isNew = files && files.length < MAX_FILES && !files.some((file) => file.id === id);
          if (isNew) files.push({ id, share, path });
        }
      }
      from = page.next ?? undefined;
    } while (from);
  });
  return found;
}

/** Lists from elsewhere write in capitals, and spreadsheets drop leading zeros. */
function otherSpellings(value: Scalar): string[] {
  if (typeof value !== 'string') return [];
  const zeros = /^[1-9]\d*$/.test(value) ? Math.max(0, MAX_CODE_DIGITS - value.length) : 0;
  const padded = Array.from({ length: zeros }, (_, at) => '0'.repeat(at + 1) + value);
  const spellings = [
    value.toUpperCase(),
    value.toLowerCase(),
    value.normalize('NFC'),
    value.normalize('NFD'),
  ];
  return [...new Set([...spellings, ...padded])].filter((spelling) => spelling !== value);
}

function keyOf(cell: Cell | undefined, viewer: Viewer, target: Target, column: SheetColumn): Scalar {
  if (isBlank(cell)) throw new BadCell('required', `The row has no ${column.header}, so it names no file.`);
  const timeZone = viewer.config.get(settings).timeZone;
  const value = scalarOf(readEntry(cell, { ...column, target, timeZone, existing: [] }), target);
  if (typeof value === 'string' ? value.isWellFormed() : Number.isFinite(value)) return value;
  throw new BadCell('wrong_type', `${quote(cell)} is no value that a file can have.`);
}

/** Gives each row its `file`, or an error. Files that the viewer may not read do not count. */
export async function matchRows(
  services: Services,
  viewer: Viewer,
  { column, share, rows }: { column: SheetColumn; share: string | undefined; rows: SheetRow[] },
): Promise<FileWarning[]> {
  const target = resolveTarget(column.name, viewer.fields);
  const search = { services, target, among: selectionOf(viewer, { share }) };
  const fail = (row: SheetRow, code: string, detail: string): void => {
    row.errors = [...(row.errors ?? []), { ...placeOf(row), column: column.header, code, detail }];
  };
  const values = new Map<SheetRow, Scalar>();
  for (const row of rows) {
    if (row.errors?.some((error) => error.column === column.header)) continue;
    try {
      values.set(row, keyOf(row.cells[column.at], viewer, target, column));
    } catch (error) {
      if (!(error instanceof BadCell)) throw error;
      fail(row, error.code, error.message);
    }
  }

  const exact = await filesWith(search, [...values.values()]);
  const missing = [...exact].flatMap(([value, files]) => (files.length === 0 ? [value] : []));
  const loose = await filesWith(search, target.column.kind === 'text' ? missing.flatMap(otherSpellings) : []);
  const warnings: FileWarning[] = [];
  for (const [row, value] of values) {
    const spellings = exact.get(value)?.length
      ? []
      : otherSpellings(value).filter((each) => loose.get(each)?.length);
    const files = [...(exact.get(value) ?? []), ...spellings.flatMap((each) => loose.get(each) ?? [])];
    const has = `${target.field?.name ?? column.header} ${quote(value)}`;
    const paths = [...new Set(files.map((file) => quote(`${file.share}:${file.path}`)))];
    const isOne = files.every(({ id }) => id === files[0]?.id);
    if (files.length === 0) fail(row, 'not_found', `No file has the ${has}.`);
    else if (!isOne)
      fail(row, 'ambiguous_match', `Several files have the ${has}, such as ${listSome(paths)}.`);
    else row.file = files[0]?.id;
    if (row.file && spellings.length > 0) {
      const detail = `${nameOfRow(row)}: no file has the ${has}, so ${paths[0]} was taken, which has ${quote(spellings[0])}.`;
      warnings.push({ code: 'loose_match', detail, row: row.number, file: row.file });
    }
  }
  return warnings;
}
