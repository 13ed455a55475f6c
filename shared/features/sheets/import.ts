import type { JobError } from '../../contract/jobs.ts';
import type { ImportQuery } from '../../contract/sheets.ts';
import type { JobContext, JobType, Slice } from '../../core/jobs/job.ts';
import type { Viewer } from '../../model/access/viewer.ts';
import { BadFilter, resolveTarget } from '../../model/filter/columns.ts';
import { chunks } from '../../util/collections.ts';
import { mapConcurrently } from '../../util/concurrency.ts';
import { invalidField, Problem } from '../../util/errors.ts';
import { type Job, type JobWrite, writeForJob } from '../bulk/job-write.ts';
import { withPreviews } from '../bulk/previews.ts';
import { errorsOf, FILES_AT_ONCE, tally, type Visit } from '../bulk/walk.ts';
import { styleOf } from './cell-values.ts';
import { isBlank, type SheetRow } from './grid.ts';
import { type Header, readSheet, type SheetColumn } from './header.ts';
import { addressOf, locate } from './locate.ts';
import { cellFor } from './number-formats.ts';
import { changesOfRows, fieldKeyOf } from './row-changes.ts';
import { importFolder, readSource, type SheetSource } from './source.ts';

const FILES_PER_BATCH = 200;

export interface ImportInput extends ImportQuery {
  share: string;
  source: SheetSource;
}

export interface Checkpoint {
  header: Header;
  batches: number;
  next: number;
  counts: Record<string, number>;
}

/** The rows that name one file. */
type Group = [SheetRow, ...SheetRow[]];

type Import = Job & Pick<JobWrite, 'onPreview'> & { input: ImportInput };

/** The others number a field's entries. */
function holdsValues({ name }: SheetColumn): boolean {
  return !name.endsWith('.#');
}

/** The rows with what a workbook's number formats say put into their cells. */
function withFormats(viewer: Viewer, { columns }: Header, rows: SheetRow[]): SheetRow[] {
  const targets = new Map(
    columns.filter(holdsValues).map(({ at, name }) => [at, resolveTarget(name, viewer.fields)]),
  );
  return rows.map(({ number, cells, shown }) => ({
    number,
    cells: cells.map((cell, at) => {
      const target = targets.get(at);
      return target && shown?.[at] ? cellFor(target, cell, shown[at]) : cell;
    }),
  }));
}

/** Reads the whole sheet once, settles how each column is written, and stores the rows in batches. */
async function prepare({ services, viewer, id, input }: Import): Promise<Slice<Checkpoint>> {
  const { header, rows } = await readSheet(viewer, await readSource(services, viewer, input.source));
  if (header.columns.length === 0 && header.errors.length > 0) {
    const errors = header.errors.map(({ column, code = '', detail }) => ({ field: column, code, detail }));
    throw new Problem(422, 'unknown_field', 'No column is a field.', errors);
  }
  const columns = header.columns.map((column) => {
    if (!holdsValues(column)) return column;
    const cells = rows.map((row) => row.cells[column.at] ?? '');
    return { ...column, style: styleOf(resolveTarget(column.name, viewer.fields), cells, input.locale) };
  });

  const byFile = Map.groupBy(withFormats(viewer, header, rows), (row) => {
    const address = addressOf(header, row, input.share);
    return address.id || (address.path.trim() && JSON.stringify([address.share, address.path])) || row;
  });
  const batches = chunks([...byFile.values()], FILES_PER_BATCH);
  await mapConcurrently(batches, 8, (batch, at) =>
    services.data.put(`${importFolder(id)}${at}.json`, JSON.stringify(batch)),
  );
  const counts = { updated: 0, unchanged: 0, failed: 0 };
  const slice = { errors: header.errors, progress: { done: 0, total: byFile.size }, result: counts };
  if (batches.length === 0) return slice;
  return {
    ...slice,
    checkpoint: { header: { ...header, columns, errors: [] }, batches: batches.length, next: 0, counts },
  };
}

/** An unquoted delimiter in a cell pushes the rest of its row into the wrong columns. */
function overlongRows({ width }: Header, rows: Group): JobError[] {
  const detail =
    'The row has more cells than the header. Put cells that hold a comma or a semicolon in quotes.';
  return rows
    .filter(({ cells }) => !cells.slice(width).every(isBlank))
    .map(({ number, cells }) => ({
      row: number,
      column: `column ${cells.findLastIndex((cell) => !isBlank(cell)) + 1}`,
      code: 'too_many_cells',
      detail,
    }));
}

/** Finds the row and the column of each fault that the write path found. Its details name the entry and the part. */
function placeFaults(problem: Problem, header: Header, rows: Group, locator: string): JobError[] {
  return errorsOf(problem, {}).map(({ field, code, detail }) => {
    const ofField = header.columns.filter((column) => fieldKeyOf(column) === field);
    const column = ofField.find(({ name }) => detail.includes(`${name.split('.')[1]}: `)) ?? ofField[0];
    const entry = Number(/^Entry (\d+)/.exec(detail)?.[1] ?? 1);
    const filled = rows.filter(({ cells }) => ofField.some(({ at }) => !isBlank(cells[at])));
    const { number } = filled[entry - 1] ?? filled[0] ?? rows[0];
    return { row: number, column: column?.header ?? locator, code, detail };
  });
}

/** A file's rows go in together or not at all. */
async function importRows(job: Import, header: Header, rows: Group): Promise<Visit> {
  const { services, viewer, input } = job;
  const [first] = rows;
  const address = addressOf(header, first, input.share);
  let errors = overlongRows(header, rows);
  try {
    if (errors.length > 0) return { count: 'failed', errors };
    const outcome = await writeForJob(job, {
      id: await locate(services, viewer, address),
      source: 'import',
      step: first.number,
      dryRun: input.dryRun,
      onPreview: job.onPreview,
      plan(file, latestViewer) {
        const changes = changesOfRows(latestViewer, file, header.columns, rows);
        errors = changes.errors;
        return changes.plan;
      },
    });
    return { count: errors.length > 0 ? 'failed' : outcome, errors };
  } catch (error) {
    if (error instanceof BadFilter)
      throw invalidField('schema', error.code, `The schema changed meanwhile: ${error.message}`);
    if (!(error instanceof Problem)) throw error;
    return { count: 'failed', errors: placeFaults(error, header, rows, address.id ? 'id' : 'path') };
  }
}

async function importBatch(
  job: Import & Pick<JobContext<ImportInput, Checkpoint>, 'progress'>,
  checkpoint: Checkpoint,
): Promise<Slice<Checkpoint>> {
  const { services, id, progress } = job;
  const groups: Group[] = JSON.parse(
    (await services.data.read(`${importFolder(id)}${checkpoint.next}.json`)).toString(),
  );
  const visits = await mapConcurrently(groups, FILES_AT_ONCE, (rows) =>
    importRows(job, checkpoint.header, rows),
  );
  const result = tally(checkpoint.counts, visits);
  const slice = {
    result,
    errors: visits.flatMap(({ errors }) => errors ?? []),
    progress: { ...progress, done: progress.done + groups.length },
  };
  const next = checkpoint.next + 1;
  return next === checkpoint.batches
    ? slice
    : { ...slice, checkpoint: { ...checkpoint, next, counts: result } };
}

export const importJob: JobType<ImportInput, Checkpoint> = {
  advance: (context) =>
    withPreviews(context, (onPreview) =>
      context.checkpoint ? importBatch({ ...context, onPreview }, context.checkpoint) : prepare(context),
    ),
};
