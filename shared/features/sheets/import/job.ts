import type { Warning } from '../../../contract/common.ts';
import type { JobError } from '../../../contract/jobs.ts';
import type { JobContext, JobType, Slice } from '../../../core/jobs/job.ts';
import { BadFilter } from '../../../model/filter/columns.ts';
import { mapConcurrently } from '../../../util/concurrency.ts';
import { invalidField, Problem } from '../../../util/errors.ts';
import { type Job, type JobWrite, writeForJob } from '../../bulk/job-write.ts';
import { withPreviews } from '../../bulk/previews.ts';
import { errorsOf, FILES_AT_ONCE, tally, type Visit } from '../../bulk/walk.ts';
import { isBlank, placeOf } from '../grid.ts';
import type { Header } from './header.ts';
import { addressOf, locate } from './locate.ts';
import { batchKey, type Checkpoint, type Group, type ImportInput, prepare } from './prepare.ts';
import { changesOfRows, fieldKeyOf } from './row-changes.ts';
import { capped } from './warnings.ts';

type Import = Job & Pick<JobWrite, 'onPreview'> & { input: ImportInput };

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
    const row = filled[entry - 1] ?? filled[0] ?? rows[0];
    return { ...placeOf(row), column: column?.header ?? locator, code, detail };
  });
}

/** A file's rows go in together or not at all. */
async function importRows(
  job: Import,
  header: Header,
  rows: Group,
): Promise<Visit & { warnings?: Warning[] }> {
  const { services, viewer, input } = job;
  const [first] = rows;
  const address = addressOf(header, first, input.share);
  let errors = [...overlongRows(header, rows), ...rows.flatMap((row) => row.errors ?? [])];
  let warnings: Warning[] = [];
  try {
    if (errors.length > 0) return { count: 'failed', errors };
    const outcome = await writeForJob(job, {
      id: first.file ?? (await locate(services, viewer, address)),
      source: 'import',
      step: first.number,
      dryRun: input.dryRun,
      onPreview: job.onPreview,
      plan(file, latestViewer) {
        const changes = changesOfRows(latestViewer, file, header.columns, rows);
        errors = changes.errors;
        warnings = changes.warnings;
        return changes.plan;
      },
    });
    return { count: errors.length > 0 ? 'failed' : outcome, errors, warnings };
  } catch (error) {
    if (error instanceof BadFilter)
      throw invalidField('schema', error.code, `The schema changed meanwhile: ${error.message}`);
    if (!(error instanceof Problem)) throw error;
    const locator = header.match?.header ?? (address.id ? 'id' : 'path');
    return { count: 'failed', errors: placeFaults(error, header, rows, locator) };
  }
}

async function importBatch(
  job: Import & Pick<JobContext<ImportInput, Checkpoint>, 'progress' | 'result'>,
  checkpoint: Checkpoint,
): Promise<Slice<Checkpoint>> {
  const { services, id, progress } = job;
  const groups: Group[] = JSON.parse((await services.data.read(batchKey(id, checkpoint.next))).toString());
  const visits = await mapConcurrently(groups, FILES_AT_ONCE, (rows) =>
    importRows(job, checkpoint.header, rows),
  );
  const counts = tally(checkpoint.counts, visits);
  const earlier = (job.result?.warnings ?? []) as Warning[];
  const slice = {
    result: {
      ...counts,
      warnings: capped([...earlier, ...visits.flatMap(({ warnings }) => warnings ?? [])]),
    },
    errors: visits.flatMap(({ errors }) => errors ?? []),
    progress: { ...progress, done: progress.done + groups.length },
  };
  const next = checkpoint.next + 1;
  return next === checkpoint.batches ? slice : { ...slice, checkpoint: { ...checkpoint, next, counts } };
}

export const importJob: JobType<ImportInput, Checkpoint> = {
  advance: (context) =>
    withPreviews(context, (onPreview) =>
      context.checkpoint ? importBatch({ ...context, onPreview }, context.checkpoint) : prepare(context),
    ),
};
