import type { JobError } from '../../contract/jobs.ts';
import type { Origin } from '../../contract/values.ts';
import { historyEntry, historyOf, type StoredHistory } from '../../core/files/history.ts';
import { wasApplied } from '../../core/files/receipts.ts';
import type { JobType } from '../../core/jobs/job.ts';
import { awaitStop } from '../../core/jobs/store.ts';
import type { Services } from '../../core/services.ts';
import type { Viewer } from '../../model/access/viewer.ts';
import { rightsFor } from '../../model/changes/field-edits.ts';
import type { Plan } from '../../model/changes/plan.ts';
import {
  attributeName,
  type FileRecord,
  type FileState,
  type ValueChange,
} from '../../model/files/record.ts';
import { sameValue } from '../../model/values/value.ts';
import { own } from '../../util/collections.ts';
import { AGAIN, mapConcurrently, retrying } from '../../util/concurrency.ts';
import { sortable } from '../../util/text.ts';
import { nowIso } from '../../util/time.ts';
import { type Job, writeForJob } from './job-write.ts';
import { changesSince, noteUndone } from './touched-since.ts';
import { readUndoLog, type UndoEntry, type WriteEntry } from './undo-log.ts';
import { undoMoves } from './undo-moves.ts';
import { FILES_AT_ONCE, orFailed, tally, type Visit } from './walk.ts';

const PAGE_SIZE = 200;

/** What a job made of one value, over all its writes. */
interface Made extends ValueChange {
  origin: Origin | undefined;
  /** The version that the job's last write of it made, and when. */
  version: number;
  at: string;
  /** It has no origin to judge by, and history shows that someone has changed it since. */
  isTouched?: boolean;
}

/** History lags a moment behind a write. */
function changesAt(services: Services, record: FileRecord, version: number): Promise<StoredHistory> {
  return retrying('the history of a file', async () => {
    const stored =
      record.version === version
        ? historyEntry(record)
        : await services.state.get(historyOf(record.id).key(sortable(version)));
    return stored?.value ?? AGAIN;
  });
}

async function madeBy(
  services: Services,
  record: FileRecord,
  newestFirst: WriteEntry[],
): Promise<Map<string, Made>> {
  const made = new Map<string, Made>();
  for (const { operation, version, origins } of newestFirst) {
    if (!(await wasApplied(services, record, { id: operation, durable: true }))) continue;
    const { at, changes } = await changesAt(services, record, version);
    for (const [key, { from, to }] of Object.entries(changes)) {
      const later = made.get(key);
      // If someone else changed the value between two of the job's writes, theirs is the one to go back to.
      if (later && !sameValue(later.from, to)) continue;
      made.set(key, { to, version, at, ...later, from, origin: own(origins, key) });
    }
  }

  // An attribute has no origin, and neither has a value that the job cleared.
  const bare = [...made].filter(([key, { to }]) => to === null || attributeName(key) !== undefined);
  const since = await changesSince(services, record, Math.min(...bare.map(([, { version }]) => version)));
  for (const [key, value] of bare) {
    value.isTouched = since.some(
      ({ version, changes }) => version > value.version && Object.hasOwn(changes, key),
    );
  }
  return made;
}

function planUndo(
  viewer: Viewer,
  file: FileState,
  made: Map<string, Made>,
): { plan: Plan | undefined; skipped: JobError[] } {
  const accepted: Plan['accepted'] = {};
  const attributes = { set: {} as Record<string, string>, clear: [] as string[] };
  const skipped: JobError[] = [];
  let restores = false;
  for (const [key, { from, to, origin, at, isTouched }] of made) {
    const [attribute, field] = [attributeName(key), viewer.fields.get(key)];
    const now = attribute === undefined ? own(file.fields, key) : own(file.attributes, attribute);
    if ((attribute === undefined && !field && !viewer.admin) || sameValue(now, from)) continue;

    const about = { file: file.id, path: file.path, field: key };
    // Someone who has set the job's value again has made it their own.
    const isSetAgain = isTouched || (own(file.origins, key)?.at ?? '') > at;
    if (!sameValue(now, to) || isSetAgain) {
      skipped.push({
        ...about,
        code: 'changed_since',
        detail: 'It was changed after the job, and is left as it is.',
      });
    } else if (field && !rightsFor({}, field, now === undefined).some((right) => viewer.may(right, field))) {
      skipped.push({ ...about, code: 'forbidden', detail: 'You may not change this value.' });
    } else {
      restores = true;
      const restored = origin ?? { source: 'user', by: viewer.user, at: nowIso() };
      if (attribute === undefined) accepted[key] = from === null ? null : { value: from, origin: restored };
      else if (from === null) attributes.clear.push(attribute);
      else attributes.set[attribute] = String(from);
    }
  }
  return { plan: restores ? { accepted, attributes } : undefined, skipped };
}

async function undoFile(job: Job, id: string, entries: UndoEntry[]): Promise<Visit> {
  const record = await job.services.files.get(id);
  if (!record || record.deletedAt || record.ignored || !job.viewer.has('read', record)) {
    return {
      count: 'skipped',
      errors: [{ file: id, code: 'not_found', detail: 'The file is no longer there.' }],
    };
  }
  const made = await madeBy(
    job.services,
    record,
    entries.filter((entry) => entry.type === 'write'),
  );
  // Worked out beforehand too, since a write that is repeated after a crash is not planned again.
  let { skipped } = planUndo(job.viewer, record, made);
  let undoingAt: number | undefined;
  const outcome = await writeForJob(job, {
    id,
    plan(file, viewer) {
      const undoing = planUndo(viewer, file, made);
      skipped = undoing.skipped;
      undoingAt = file.version + 1;
      return undoing.plan;
    },
  });
  if (outcome === 'updated' && undoingAt) {
    await noteUndone(job.services, id, [undoingAt, ...[...made.values()].map(({ version }) => version)]);
  }
  const moving = await undoMoves(
    job,
    record,
    entries.filter((entry) => entry.type === 'move'),
  );
  const errors = [...skipped, ...moving.skipped];
  const restored = outcome === 'updated' || moving.moved;
  return { count: [...(restored ? ['restored'] : []), ...(errors.length > 0 ? ['skipped'] : [])], errors };
}

export interface Checkpoint {
  after: string;
  counts: Record<string, number>;
}

/** A file that has one value restored and another left counts as both `restored` and `skipped`. */
export const undoJob: JobType<{ job: string }, Checkpoint> = {
  async advance(context) {
    const { services, input, checkpoint, progress } = context;
    if (!checkpoint) await awaitStop(services, input.job);
    const { files, next } = await readUndoLog(services, input.job, checkpoint?.after, PAGE_SIZE);
    const visits = await mapConcurrently([...files], FILES_AT_ONCE, ([id, entries]) =>
      orFailed({ file: id }, () => undoFile(context, id, entries)),
    );
    const result = tally(checkpoint?.counts ?? { restored: 0, skipped: 0, failed: 0 }, visits);
    const slice = {
      result,
      errors: visits.flatMap(({ errors }) => errors ?? []),
      progress: { done: progress.done + files.size, total: null },
    };
    return next === undefined ? slice : { ...slice, checkpoint: { after: next, counts: result } };
  },
};
