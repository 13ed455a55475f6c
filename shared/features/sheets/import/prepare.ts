/** An import's first slice. It reads the whole sheet once, and stores the rows in batches of files. */

import type { Warning } from '../../../contract/common.ts';
import type { ImportQuery } from '../../../contract/sheets.ts';
import type { Slice } from '../../../core/jobs/job.ts';
import { relayKeepsUp } from '../../../core/relay/probe.ts';
import type { Viewer } from '../../../model/access/viewer.ts';
import { resolveTarget } from '../../../model/filter/columns.ts';
import { chunks } from '../../../util/collections.ts';
import { mapConcurrently } from '../../../util/concurrency.ts';
import { invalidField, Problem } from '../../../util/errors.ts';
import { listSome, quote } from '../../../util/text.ts';
import type { Job } from '../../bulk/job-write.ts';
import { styleOf } from '../cell-values.ts';
import { type SheetRow, unreadable } from '../grid.ts';
import { openBook } from './book.ts';
import { checkOptions } from './check.ts';
import { type Table, tablesIn, warningsAbout } from './choose-sheets.ts';
import { HEADER_WITHIN, type Header, labelsOf, mappedKey, type SheetColumn, textsOf } from './header.ts';
import { addressOf } from './locate.ts';
import { matchRows } from './match.ts';
import { aboutUnheadedCells, holdsValues, rowsOf } from './rows.ts';
import { importFolder, readSource, type SheetSource } from './source.ts';
import { capped } from './warnings.ts';

const FILES_PER_BATCH = 200;

const SEARCH_BEHIND: Warning = {
  code: 'search_behind',
  detail: 'Search is behind, so matchBy may have missed the latest changes of files.',
};

export interface ImportInput extends ImportQuery {
  share: string;
  /** The one share in which `matchBy` searches. */
  onlyShare?: string;
  source: SheetSource;
}

export interface Checkpoint {
  header: Header;
  batches: number;
  next: number;
  counts: Record<string, number>;
}

/** The rows that name one file. */
export type Group = [SheetRow, ...SheetRow[]];

export function batchKey(job: string, batch: number): string {
  return `${importFolder(job)}${batch}.json`;
}

function noHeader({ matchBy }: ImportInput): Problem {
  const start = `None of the first ${HEADER_WITHIN} rows is a header with`;
  if (matchBy) return unreadable(`${start} a column for ${matchBy}. Head one so, or name it in mapping.`);
  return unreadable(
    `${start} a "path" or an "id" column. Add one, or pass matchBy to find files by a field.`,
  );
}

function checkHeader({ header, headerRow }: Table, { mapping }: ImportInput): void {
  const labels = labelsOf(headerRow).filter(Boolean);
  const used = labels.map((label) => mappedKey(mapping, label, labels));
  const unused = Object.keys(mapping ?? {}).find((key) => !used.includes(key));
  if (unused !== undefined) {
    const detail = `There is no column ${quote(unused)}. The header has ${listSome(labels.map(quote), 30)}.`;
    throw invalidField('mapping', 'unknown_column', detail);
  }
  if (header.columns.length === 0 && header.errors.length > 0) {
    const errors = header.errors.map(({ column, code = '', detail }) => ({ field: column, code, detail }));
    throw new Problem(422, 'unknown_field', 'No column is a field.', errors);
  }
}

interface Content {
  header: Header;
  rows: SheetRow[];
  warnings: Warning[];
}

/** Reads the rows, and settles how each column is written. */
async function readContent(viewer: Viewer, bytes: Buffer, input: ImportInput): Promise<Content> {
  const book = await openBook(viewer, bytes, input);
  const [first, ...others] = tablesIn(viewer, book, input);
  if (!first) throw noHeader(input);
  checkHeader(first, input);
  const tables = [first, ...others];
  const rows = rowsOf(viewer, book.origin, [first, ...others], input);

  const wasCsvExport = textsOf(first.headerRow).slice(0, 2).join() === 'share,path';
  const settled = (column: SheetColumn): SheetColumn => {
    if (!holdsValues(column)) return column;
    const cells = rows.map((row) => row.cells[column.at] ?? '');
    const style = styleOf(resolveTarget(column.name, viewer.fields), cells, input.locale);
    return { ...column, style, origin: book.origin, locale: input.locale, wasCsvExport };
  };
  const { match, columns } = first.header;
  const errors = tables.flatMap(({ header, sheet }) =>
    header.errors.map((error) => (others.length > 0 ? { ...error, sheet: sheet.name } : error)),
  );
  const warnings = [...warningsAbout(book, tables, input), ...tables.flatMap(aboutUnheadedCells)];
  if (columns.length === 0)
    warnings.push({ code: 'no_fields', detail: 'No column is a field, so nothing is set.' });
  if (rows.length === 0) warnings.push({ code: 'no_rows', detail: 'There is no row below the header.' });
  return {
    header: { ...first.header, match: match && settled(match), columns: columns.map(settled), errors },
    rows,
    warnings,
  };
}

function fileOf(header: Header, row: SheetRow, share: string): string | SheetRow {
  if (header.match) return row.file ?? row;
  const address = addressOf(header, row, share);
  return address.id || (address.path.trim() && JSON.stringify([address.share, address.path])) || row;
}

export async function prepare({
  services,
  viewer,
  id,
  input,
}: Job & { input: ImportInput }): Promise<Slice<Checkpoint>> {
  checkOptions(viewer, input);
  const { header, rows, warnings } = await readContent(
    viewer,
    await readSource(services, viewer, input.source),
    input,
  );
  let matchWarnings: Warning[] = [];
  if (header.match) {
    if (!(await relayKeepsUp(services))) warnings.push(SEARCH_BEHIND);
    matchWarnings = await matchRows(services, viewer, { column: header.match, share: input.onlyShare, rows });
  }

  const byFile = Map.groupBy(rows, (row) => fileOf(header, row, input.share));
  const batches = chunks([...byFile.values()], FILES_PER_BATCH);
  await mapConcurrently(batches, 8, (batch, at) =>
    services.data.put(batchKey(id, at), JSON.stringify(batch)),
  );
  const counts = { updated: 0, unchanged: 0, failed: 0 };
  const slice = {
    errors: header.errors,
    progress: { done: 0, total: byFile.size },
    result: { ...counts, warnings: capped([...warnings, ...matchWarnings]) },
  };
  if (batches.length === 0) return slice;
  return {
    ...slice,
    checkpoint: { header: { ...header, errors: [] }, batches: batches.length, next: 0, counts },
  };
}
