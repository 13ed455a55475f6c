import { Readable } from 'node:stream';
import { Upload } from '@aws-sdk/lib-storage';
import { dataPrefixes } from '../../../aws/keys.ts';
import type { Warning } from '../../../contract/common.ts';
import type { JobContext, JobType } from '../../../core/jobs/job.ts';
import type { Viewer } from '../../../model/access/viewer.ts';
import { entryNumberHeader } from '../../../model/cells/cell-text.ts';
import { settings } from '../../../model/config/settings.ts';
import { resolveTarget } from '../../../model/filter/columns.ts';
import { Problem } from '../../../util/errors.ts';
import { ask, type Row, type RowPosition } from '../../search/query.ts';
import { headerOf } from '../column-names.ts';
import { type ExportInput, exportPlan } from '../export.ts';
import { isCutShort, workbookCell } from '../exported-cells.ts';
import { offersOf } from './options.ts';
import { deflatePiece, MEDIA_TYPE, type Outline, packWorkbook, type Tally } from './package.ts';
import { type Heading, LAST_ROW, rowXml, sheetEnd, sheetStart, type WrittenRow } from './sheet.ts';

/** A slice ends once it has this much XML. */
const PIECE_LENGTH = 8 * 1024 * 1024;
const ROWS_AT_ONCE = 5000;

/** A plain ZIP holds 4 GB. */
const MAX_SHEET_BYTES = 4_000_000_000;

interface Draft {
  /** The columns of the header, which a promote must not change halfway. */
  columns: string[];
  /** The keys of the sheet's deflated pieces in the data bucket. */
  pieces: string[];
  tally: Tally;
  formats: string[];
  cutCells: number;
  next?: RowPosition;
}

type Context = JobContext<ExportInput, Draft>;
type Plan = ReturnType<typeof exportPlan>;

function tooLarge(limit: string): Problem {
  return new Problem(
    422,
    'too_large',
    `A workbook holds at most ${limit}. Export less, or use the format csv.`,
  );
}

function headingsOf(viewer: Viewer, { columns, numbered }: Plan, { rowsFrom = '' }: ExportInput): Heading[] {
  return [
    { header: 'Share', target: resolveTarget('$share', viewer.fields) },
    { header: 'Path', target: resolveTarget('$path', viewer.fields) },
    ...columns.map((target) => ({ header: headerOf(viewer, target), target })),
    ...(numbered ? [{ header: entryNumberHeader(rowsFrom) }] : []),
  ];
}

function cellsOf(
  { share, path, entry, cells }: Row,
  { columns, numbered }: Plan,
  timeZone: string,
): WrittenRow {
  const values = columns.map((target, at) => workbookCell({ target, timeZone }, cells[at] ?? null));
  return [share, path, ...values, ...(numbered && entry !== null ? [entry + 1] : [])];
}

/** Reads on from where the draft stands, and moves it along. */
async function nextRows(
  { services, viewer, input, checkpoint, progress }: Context,
  plan: Plan,
  draft: Draft,
): Promise<{ xml: string; done: number; total: number }> {
  const { numbered: _numbered, ...query } = plan;
  const { timeZone } = viewer.config.get(settings);
  const most = input.limit ?? Number.POSITIVE_INFINITY;
  const piece = { xml: '', done: progress.done, total: 0 };
  do {
    const limit = Math.min(ROWS_AT_ONCE, most - piece.done);
    const page = await ask(services, 'table', { ...query, from: draft.next, limit });
    piece.total = Math.max(Math.min(most, page.total), piece.done + page.rows.length);
    if (piece.total >= LAST_ROW) throw tooLarge(`${(LAST_ROW - 1).toLocaleString('en')} rows`);

    const rows = page.rows.map((row) => cellsOf(row, plan, timeZone));
    if (!checkpoint && piece.xml === '')
      piece.xml = sheetStart(headingsOf(viewer, plan, input), rows, draft.formats);
    piece.xml += rows.map((cells, at) => rowXml(piece.done + at + 2, cells, draft.formats)).join('');
    piece.done += rows.length;
    draft.cutCells += rows.flat().filter((cell) => typeof cell === 'string' && isCutShort(cell)).length;
    draft.next = (piece.done < most && page.next) || undefined;
  } while (draft.next && piece.xml.length < PIECE_LENGTH);
  return piece;
}

async function upload(
  { services }: Context,
  key: string,
  outline: Outline,
  draft: Draft,
  last: Buffer,
): Promise<void> {
  async function* pieces(): AsyncGenerator<Uint8Array> {
    for (const piece of draft.pieces) yield await services.data.read(piece);
    yield last;
  }
  const Body = Readable.from(packWorkbook(outline, draft.tally, pieces()), { objectMode: false });
  await new Upload({
    client: services.clients.s3(),
    params: { Bucket: services.data.name, Key: key, ContentType: `${MEDIA_TYPE}.sheet`, Body },
    // The bucket's lifecycle rule removes them.
    leavePartsOnError: true,
  }).done();
}

function warningsOf({ cutCells }: Draft): Warning[] {
  const detail = `Text that is too long for a cell was cut short, in ${cutCells} of them. A CSV has it whole.`;
  return cutCells === 0 ? [] : [{ code: 'cut_short', detail }];
}

/** Each slice deflates one piece of the sheet. The last joins them into the workbook. */
export const workbookJob: JobType<ExportInput, Draft> = {
  async advance(context) {
    const { services, viewer, id, input, checkpoint } = context;
    const plan = exportPlan(viewer, { ...input, columns: checkpoint?.columns ?? input.columns });
    const columns = plan.columns.map(({ name }) => name);
    const draft: Draft = structuredClone(checkpoint) ?? {
      columns,
      pieces: [],
      tally: { crc: 0, size: 0 },
      formats: [],
      cutCells: 0,
    };
    const { xml, done, total } = await nextRows(context, plan, draft);
    const folder = `${dataPrefixes.expiring}exports/`;

    if (draft.next) {
      const { bytes, tally } = deflatePiece(xml, draft.tally, false);
      if (tally.size > MAX_SHEET_BYTES) throw tooLarge('4 GB');
      // A worker that has lost its lease may write other rows, and must not replace these.
      const key = `${folder}${id}/${draft.pieces.length}-${tally.crc}`;
      await services.data.put(key, bytes);
      return { checkpoint: { ...draft, tally, pieces: [...draft.pieces, key] }, progress: { done, total } };
    }

    const headings = headingsOf(viewer, plan, input);
    const { validations, sheet: optionsSheet } = offersOf(headings);
    const { bytes, tally } = deflatePiece(
      xml + sheetEnd(headings.length, done, validations),
      draft.tally,
      true,
    );
    const download = {
      key: `${folder}${id}.xlsx`,
      name: `export-${new Date(input.at).toISOString().slice(0, 10)}.xlsx`,
    };
    const outline = { columns: headings.length, rows: done, formats: draft.formats, optionsSheet };
    await upload(context, download.key, outline, { ...draft, tally }, bytes);
    return { result: { rows: done, warnings: warningsOf(draft) }, download, progress: { done, total: done } };
  },
};
