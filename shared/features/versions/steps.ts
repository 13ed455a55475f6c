import { historyEntry, historyOf, type StoredHistory } from '../../core/files/history.ts';
import type { Services } from '../../core/services.ts';
import { type Place, samePlace } from '../../model/files/paths.ts';
import { type FileRecord, type StoredObject, storedObjectOf } from '../../model/files/record.ts';
import { distinctBy } from '../../util/collections.ts';
import { mapConcurrently } from '../../util/concurrency.ts';
import { sortable } from '../../util/text.ts';
import { disownedBy, sharedPathKey } from '../ingest/records/deletions.ts';
import { findShare } from '../objects/shares.ts';
import { deletedBefore, type KeyHistory, type ListedVersion, readKeyHistory } from '../objects/versions.ts';
import { entryFor, type Step, type TrailEntry, trailOf } from './trail.ts';

/** Every object that a file has had, oldest first. */
export interface Trail {
  steps: Step[];
  /** Some of the steps are known only from the bucket's listing. */
  hasUnnoted: boolean;
  /** The version that the bucket has for a step, if it still has one and that is not another file's now. */
  find(step: StoredObject): ListedVersion | undefined;
}

function isSame(left: StoredObject | undefined, right: StoredObject): boolean {
  return (
    left !== undefined &&
    samePlace(left, right) &&
    left.objectVersion === right.objectVersion &&
    left.etag === right.etag
  );
}

function nameOfPlace({ share, path }: Place): string {
  return `${share}:${path}`;
}

/** The record carries its latest change, so this does not wait for the relay. */
function notedSteps(record: FileRecord, entries: TrailEntry[]): Step[] {
  let steps: Step[] = [];
  const reach = (object: StoredObject | undefined): void => {
    if (object && !isSame(steps.at(-1), object)) steps.push({ ...object, by: null });
  };
  const latest = entries.at(-1)?.version === record.version ? undefined : entryFor(record);
  for (const entry of latest ? [...entries, latest] : entries) {
    if (entry.whole) steps = [];
    reach(entry.left);
    if (entry.backTo)
      steps = steps.slice(0, steps.findLastIndex((step) => step.objectVersion === entry.backTo) + 1);
    steps.push(...entry.steps);
  }
  reach(storedObjectOf(record));
  return steps;
}

/** How a file came by its first noted object. */
interface Beginning {
  /** Who uploaded it and the contents before it at that path, newest first. */
  uploaders: (string | null)[];
  /** The file was made at that path. One that was moved or copied there may lie on another file's versions. */
  isNative: boolean;
}

async function readBeginning(services: Services, record: FileRecord, before: number): Promise<Beginning> {
  const stored = await services.state.query(historyOf(record.id), {
    before: sortable(Math.min(before, record.version)),
  });
  const history = [...stored, ...(record.version < before ? [historyEntry(record)] : [])].map(
    ({ value }) => value,
  );
  const isArrival = ({ event }: StoredHistory): boolean => event === 'file.moved' || event === 'file.copied';
  const last = history.findLast(({ event }) => event !== 'file.fields_changed');
  const arrival = history.findLastIndex(
    (entry) => isArrival(entry) || (entry.event === 'file.deleted' && entry !== last),
  );
  const isUpload = ({ event }: StoredHistory): boolean =>
    event === 'file.uploaded' || event === 'file.copied';
  const uploadsSince = history.slice(arrival + 1).filter(isUpload);
  const brought =
    history[arrival] && isArrival(history[arrival]) ? [history.slice(0, arrival + 1).findLast(isUpload)] : [];
  return {
    uploaders: [...brought, ...uploadsSince].map((entry) => entry?.by ?? null).reverse(),
    isNative: arrival === -1 && history[0]?.version === 1,
  };
}

/** The versions that lie under a step in its key's history, newest first, down to a delete marker. */
async function versionsUnder(
  services: Services,
  history: KeyHistory | undefined,
  step: Step,
  isEnd: (version: ListedVersion, taken: number) => boolean,
): Promise<ListedVersion[]> {
  const share = findShare(services, await services.config.current(), step.share);
  const start = history?.versions.findIndex((version) => isSame(version, step)) ?? -1;
  if (!share || !history || start === -1) return [];
  const found: ListedVersion[] = [];
  for (const version of history.versions.slice(start + 1)) {
    if (isEnd(version, found.length)) break;
    if (await deletedBefore(services, share, history, start + found.length)) break;
    found.push(version);
  }
  return found;
}

/** While versioning is suspended, a put or a delete is named `null`, and ends an older delete marker of that name. */
function mayHaveLostMarker(history: KeyHistory | undefined, step: Step): boolean {
  if (!history) return false;
  const start = history.versions.findIndex((version) => isSame(version, step));
  const since = history.versions.slice(0, start + 1);
  return history.hasNullMarker || since.some(({ objectVersion }) => objectVersion === 'null');
}

function asStep({ isLatest: _isLatest, ...object }: ListedVersion, by: string | null = null): Step {
  return { ...object, by };
}

/** Ingest sees only the last of several quick puts, and nothing from before a bucket was connected. */
export async function readTrail(services: Services, record: FileRecord): Promise<Trail> {
  const config = await services.config.current();
  const entries = (await services.state.query(trailOf(record.id))).map(({ value }) => value);
  const noted = notedSteps(record, entries);
  const listed = await mapConcurrently(distinctBy(noted, nameOfPlace), 8, async (place) => {
    const share = findShare(services, config, place.share);
    return [nameOfPlace(place), share && (await readKeyHistory(services, share, place.path))] as const;
  });
  const histories = new Map(listed);
  const historyAt = (place: Place): KeyHistory | undefined => histories.get(nameOfPlace(place));
  const disowned = await services.state.query(disownedBy(record.id));
  const find: Trail['find'] = (step) =>
    disowned.some(({ value }) => isSame(value, step))
      ? undefined
      : historyAt(step)?.versions.find((version) => isSame(version, step));

  const steps: Step[] = [];
  for (const [index, step] of noted.entries()) {
    const previous = noted[index - 1];
    if (!previous && !entries.some(({ whole }) => whole)) {
      const firstNoted = entries[0] ?? entryFor(record);
      const { uploaders, isNative } = await readBeginning(
        services,
        record,
        firstNoted?.version ?? record.version + 1,
      );
      const isAlone =
        isNative &&
        !mayHaveLostMarker(historyAt(step), step) &&
        !(await services.state.get(sharedPathKey(step)));
      // Uploads that are named `null` replace each other, so their number tells nothing.
      const knownEarlier = step.objectVersion === 'null' ? 0 : uploaders.length - 1;
      const earlier = await versionsUnder(
        services,
        historyAt(step),
        step,
        (_version, taken) => !isAlone && taken >= knownEarlier,
      );
      steps.push(...earlier.map((version, at) => asStep(version, uploaders[at + 1])).reverse());
      steps.push({ ...step, by: uploaders[0] ?? null });
      continue;
    }
    if (previous && step.inPlace && find(previous)) {
      const between = await versionsUnder(services, historyAt(step), step, (version) =>
        isSame(version, previous),
      );
      steps.push(...between.map((version) => asStep(version)).reverse());
    }
    steps.push(step);
  }
  return { steps, hasUnnoted: steps.length > noted.length, find };
}
