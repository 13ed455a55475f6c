import { type Viewer, viewerOf } from '../../model/access/viewer.ts';
import type { Plan } from '../../model/changes/plan.ts';
import { changeId } from '../../model/files/event.ts';
import type { Place } from '../../model/files/paths.ts';
import type { Operation } from '../../model/files/record.ts';
import {
  type Author,
  blankFile,
  type FileRecord,
  type FileState,
  objectLeft,
  stateOf,
} from '../../model/files/record.ts';
import { AGAIN, memoize, retrying, Turns } from '../../util/concurrency.ts';
import { notFound, Problem } from '../../util/errors.ts';
import type { Services } from '../services.ts';
import { runHooks } from './hooks.ts';
import { lists, rememberOperation, wasApplied } from './receipts.ts';
import { validate } from './validate.ts';

export interface FileWrite {
  id: string;
  author: Author;
  /** The version that the file must have. */
  ifMatch?: number;
  /** Creates the file at this place if there is none. Its `version` is 0 when `plan` sees it. */
  createAt?: Place;
  /** Lets `plan` see a tombstone, which is otherwise not found. */
  includeDeleted?: boolean;
  /** Reads the configuration anew, beside the file. */
  latestConfig?: boolean;
  /** The id has just been made up, so the first attempt need not look for the file. */
  isFreshId?: boolean;
  /** Called with the latest state, and again after each conflict. Answering nothing leaves the file alone. */
  plan(file: FileState, viewer: Viewer): Plan | undefined | Promise<Plan | undefined>;
}

export interface WriteResult {
  file: FileState;
  /** `repeated` means that this operation had taken effect already. */
  outcome: 'written' | 'unchanged' | 'repeated';
}

// Writers in one process would only make each other's puts fail, and failed puts are billed.
const turnsOf = memoize((_services: Services) => new Turns());

/** The one way in which a file changes: access, hooks, validation, and a put conditional on the version. */
export function writeFile(services: Services, write: FileWrite): Promise<WriteResult> {
  return turnsOf(services).take(write.id, () =>
    retrying('this file', (attempt) => attemptWrite(services, write, attempt)),
  );
}

async function attemptWrite(
  services: Services,
  write: FileWrite,
  attempt: number,
): Promise<WriteResult | typeof AGAIN> {
  const { id, author } = write;

  // Load
  const [config, current] = await Promise.all([
    write.latestConfig ? services.config.latest() : services.config.current(),
    write.isFreshId && attempt === 1 ? undefined : services.files.get(id),
  ]);
  const before = current ? stateOf(current) : write.createAt && blankFile(id, write.createAt);
  if (!before) throw notFound('such file');

  // Access
  const viewer = viewerOf(config, author.caller);
  viewer.require('read', before);
  if (current && (await isRepeat(services, current, author.operation, attempt))) {
    return { file: before, outcome: 'repeated' };
  }
  if (before.deletedAt && !write.includeDeleted) throw notFound('such file');
  viewer.requireAt('write', before);
  requireVersion(before, write.ifMatch);

  // Hooks
  const plan = await write.plan(before, viewer);
  if (!plan) return { file: before, outcome: 'unchanged' };
  const pending = await runHooks({ services, viewer, author, before, plan });

  // Validate
  const { file: after, change, images } = await validate(pending);
  if (!change) return { file: before, outcome: 'unchanged' };
  viewer.requireAt('write', after);

  // Put
  for (const image of images.values()) await services.blobs.put(image);
  const file = { ...after, version: before.version + 1 };
  const operations = await rememberOperation(services, current, author.operation);
  const left = objectLeft(before, after);
  if (!(await services.files.put({ ...file, change: { ...change, left }, operations }))) return AGAIN;

  const about = { change: changeId(file), file: id, version: file.version, run: author.causes.at(-1)?.run };
  services.log.info(`Wrote ${change.event}.`, about);
  return { file, outcome: 'written' };
}

async function isRepeat(
  services: Services,
  record: FileRecord,
  operation: Operation,
  attempt: number,
): Promise<boolean> {
  // A put that seemed to lose may have been the SDK's repeat of one that won.
  const mayBeOld = operation.durable || attempt > 1;
  return mayBeOld ? wasApplied(services, record, operation) : lists(record, operation);
}

export function requireVersion({ version }: FileState, ifMatch: number | undefined): void {
  if (ifMatch !== undefined && ifMatch !== version) {
    throw new Problem(412, 'version_mismatch', `The file is at version ${version}, not ${ifMatch}.`);
  }
}
