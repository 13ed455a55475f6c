import type { JobError } from '../../../contract/jobs.ts';
import type { JobContext, JobType, Slice } from '../../../core/jobs/job.ts';
import { viewerOf } from '../../../model/access/viewer.ts';
import { isFolderPath } from '../../../model/files/paths.ts';
import { mapConcurrently } from '../../../util/concurrency.ts';
import { Problem } from '../../../util/errors.ts';
import { derivedId } from '../../../util/ids.ts';
import { SECOND } from '../../../util/time.ts';
import { reconcile } from '../../ingest/reconcile/reconcile.ts';
import { removeAttachments } from '../../ingest/records/attachments.ts';
import { pruneFolders } from '../../ingest/records/folders.ts';
import { keepAttachments } from '../../ingest/records/kept-attachments.ts';
import { occupantOf } from '../../ingest/records/pointers.ts';
import { readChildren, type Stop } from '../../ingest/records/walk.ts';
import { fitsKey } from '../../objects/objects.ts';
import { requireShare } from '../../objects/shares.ts';
import { requireFitsKey } from '../destinations.ts';
import { beginTransfer, settledFile, transferId } from '../one-file/begin.ts';
import { outcomeOf } from '../one-file/job.ts';
import { awaitTransfer, readTransfer } from '../one-file/run.ts';
import type { FolderInput } from './begin.ts';
import { enterFolder, type FolderAt, leaveFolder } from './folder-steps.ts';
import { endingShares, prepareDestination, requireAccess, withWarnings } from './rights.ts';

export interface Checkpoint {
  /** A stack. A folder's `leave` lies under all that is in it. */
  steps: (Stop & { step: 'enter' | 'files' | 'leave' })[];
  counts: { files: number; folders: number; failed: number };
}

type Context = JobContext<FolderInput, Checkpoint>;

const PAGE = 100;
const AT_ONCE = 8;
const SLICE_MS = 40 * SECOND;

/** Moves, copies or deletes a folder from the top down. Each file is a transfer of its own. */
export const folderJob: JobType<FolderInput, Checkpoint> = {
  async advance(context) {
    const { services, input, checkpoint } = context;
    if (!checkpoint) return begin(context);
    const { counts } = checkpoint;
    const [steps, current] = [checkpoint.steps.slice(0, -1), checkpoint.steps.at(-1)];
    if (!current) return end(context, counts);
    requireAccess(context);
    if (current.step === 'files') return advanceFiles(context, checkpoint, current);

    const { folder, step } = current;
    const [from, to] = [sourceAt(context, folder), targetOf(context, folder)];
    if (step === 'leave') {
      if (input.kind !== 'copy') await leaveFolder(services, input.author, from);
      return { checkpoint: { steps, counts: { ...counts, folders: counts.folders + 1 } } };
    }
    if (to && input.kind !== 'delete' && fitsKey(to.in, to.path))
      await enterFolder(services, input.author, input.kind, from, to);
    return {
      checkpoint: { steps: [...steps, { folder, step: 'leave' }, { folder, step: 'files' }], counts },
    };
  },
};

function sourceAt({ services, viewer, input }: Context, path: string): FolderAt {
  return { share: input.from.share, path, in: requireShare(services, viewer.config, input.from.share) };
}

function targetOf({ services, viewer, input: { from, to } }: Context, path: string): FolderAt | undefined {
  if (!to) return undefined;
  const share = requireShare(services, viewer.config, to.share);
  return { share: to.share, path: `${to.path}${path.slice(from.path.length)}`, in: share };
}

async function begin(context: Context): Promise<Slice<Checkpoint>> {
  const { warnings } = withWarnings(context, await prepareDestination(context));
  return {
    result: warnings && { warnings },
    checkpoint: {
      steps: [{ folder: context.input.from.path, step: 'enter' }],
      counts: { files: 0, folders: 0, failed: 0 },
    },
  };
}

async function end(context: Context, counts: Checkpoint['counts']): Promise<Slice<Checkpoint>> {
  const { services, input } = context;
  const from = sourceAt(context, input.from.path);
  if (input.kind !== 'copy' && !(await occupantOf(services, input.from)).record) {
    const { author, to } = input;
    if (!to) await keepAttachments(services, author, from);
    const stayed = await services.config.change(author.user, (edit) =>
      removeAttachments(edit, author, from, to),
    );
    await pruneFolders(services, from.in, from.path);
    return { result: { ...counts, ...withWarnings(context, stayed) } };
  }
  return { result: { ...counts, ...withWarnings(context, []) } };
}

async function advanceFiles(
  context: Context,
  checkpoint: Checkpoint,
  stop: Stop,
): Promise<Slice<Checkpoint>> {
  const { services, progress } = context;
  const { children, next } = await readChildren(services, sourceAt(context, stop.folder).in, stop, PAGE);
  const paths = children.map(({ path }) => path);
  const records = children.map(({ occupant }) => occupant?.record);
  const warnings = withWarnings(context, await endingShares(context, records));
  const deadline = Date.now() + SLICE_MS;
  const results = await mapConcurrently(
    paths.filter((path) => !isFolderPath(path)),
    AT_ONCE,
    (path) => transferOrReport(context, path, deadline),
  );
  const errors = results.filter((result) => typeof result === 'object');
  const done = results.filter((result) => result === 'done').length;
  if (results.includes('unfinished')) {
    // The page is read again. What has moved is no longer in it, and the rest is counted then.
    const gone = context.input.kind === 'copy' ? 0 : done;
    const counts = { ...checkpoint.counts, files: checkpoint.counts.files + gone };
    return {
      checkpoint: { ...checkpoint, counts },
      result: { ...counts, ...warnings },
      progress: { done: progress.done + gone, total: null },
    };
  }

  const steps = checkpoint.steps.slice(0, -1);
  if (next) steps.push({ ...next, step: 'files' });
  for (const folder of paths.filter(isFolderPath).reverse()) steps.push({ folder, step: 'enter' });
  const { files, folders, failed } = checkpoint.counts;
  const counts = { files: files + done, folders, failed: failed + errors.length };
  return {
    checkpoint: { steps, counts },
    progress: { done: counts.files + counts.failed, total: null },
    errors,
    result: { ...counts, ...warnings },
  };
}

type Outcome = 'done' | 'gone' | 'unfinished';

async function transferOrReport(
  context: Context,
  path: string,
  deadline: number,
): Promise<Outcome | JobError> {
  try {
    return await transferFile(context, path, deadline);
  } catch (error) {
    if (!(error instanceof Problem)) throw error;
    return error.code === 'path_busy' ? 'unfinished' : { path, code: error.code, detail: error.message };
  }
}

async function transferFile(context: Context, path: string, deadline: number): Promise<Outcome> {
  const { services, input } = context;
  const [from, to] = [sourceAt(context, path), targetOf(context, path)];
  if (Date.now() > deadline) return 'unfinished';
  const source = await settledFile(services, from, deadline);
  if (!source) {
    // Its record must not outlast the job, or the folder would.
    if (input.kind !== 'copy') await reconcile(services, from.in, path, { by: 'sweep' });
    return 'gone';
  }

  const author = { ...input.author, operation: { id: derivedId(context.id, path), durable: true } };
  const id = transferId(author, input.kind, source.id);
  if (!(await readTransfer(services, id))) {
    if (to) requireFitsKey(to.in, to.path);
    const viewer = viewerOf(context.viewer.config, author.caller);
    const request = {
      kind: input.kind,
      source,
      to: to && { share: to.share, path: to.path },
      overwrite: input.overwrite,
      job: context.id,
    };
    if (await beginTransfer(services, viewer, author, request, deadline)) return 'done';
  }
  const transfer = await awaitTransfer(services, id, deadline);
  if (!transfer?.over) return 'unfinished';
  outcomeOf(transfer);
  return 'done';
}
