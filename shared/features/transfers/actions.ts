import { requireReadable } from '../../core/files/read.ts';
import { requireVersion } from '../../core/files/write.ts';
import type { Services } from '../../core/services.ts';
import { viewerOf } from '../../model/access/viewer.ts';
import { isFolderPath, nameOf, type Place, placeOf, samePlace } from '../../model/files/paths.ts';
import { type Author, type FileRecord, type FileState, stateOf } from '../../model/files/record.ts';
import { invalidField, notFound, Problem } from '../../util/errors.ts';
import { SECOND } from '../../util/time.ts';
import { requireDestination } from './destinations.ts';
import { beginTransfer, settle, type TransferRequest, transferId } from './one-file/begin.ts';
import type { Transfer } from './one-file/intent.ts';
import { outcomeOf } from './one-file/job.ts';
import { awaitTransfer, readTransfer, wasRefused } from './one-file/run.ts';

/** How long a call works on its transfer. The API must answer within 29 seconds. */
const PATIENCE_MS = 12 * SECOND;

export const NOT_A_FILE = 'not_a_file';

export interface Target {
  /** The default is the file's own. */
  share?: string;
  /** One that ends in `/`, or is empty, names the folder to put the file into. */
  path: string;
  /** Without it, an occupied destination is a 409 with the code `destination_exists`. */
  overwrite?: boolean;
}

export interface Conditions {
  /** The version that the file must have. */
  ifMatch?: number;
}

/** A large file takes longer than one call. It is finished anyway, and a call with the same operation waits on. */
export class TransferUnderWay extends Error {
  override name = 'TransferUnderWay';
  readonly transfer: string;

  constructor(transfer: string) {
    super('The file is still being copied.');
    this.transfer = transfer;
  }
}

// Each of these takes effect once for one file and one `author.operation`, and answers the resulting file.

export function moveFile(
  services: Services,
  author: Author,
  id: string,
  target: Target,
  conditions: Conditions = {},
): Promise<FileState> {
  return act(services, author, { kind: 'move', id, target, ...conditions });
}

export function copyFile(
  services: Services,
  author: Author,
  id: string,
  target: Target,
  conditions: Conditions = {},
): Promise<FileState> {
  return act(services, author, { kind: 'copy', id, target, ...conditions });
}

export function deleteFile(
  services: Services,
  author: Author,
  id: string,
  conditions: Conditions = {},
): Promise<FileState> {
  return act(services, author, { kind: 'delete', id, ...conditions });
}

interface Action extends Conditions {
  kind: TransferRequest['kind'];
  id: string;
  target?: Target;
}

/** Begins a transfer, and returns the file if no more is to be done. */
type Start = (deadline: number) => Promise<FileState | undefined>;

async function act(services: Services, author: Author, action: Action): Promise<FileState> {
  const id = transferId(author, action.kind, action.id);
  const [earlier, record] = await Promise.all([readTransfer(services, id), services.files.get(action.id)]);
  return goOn(services, id, earlier, (deadline) => begin(services, author, action, record, deadline));
}

/** Begins a transfer unless it has begun, and works on it. */
export async function carryOut(services: Services, id: string, start: Start): Promise<FileState> {
  return goOn(services, id, await readTransfer(services, id), start);
}

async function goOn(
  services: Services,
  id: string,
  earlier: Transfer | undefined,
  start: Start,
): Promise<FileState> {
  const deadline = Date.now() + PATIENCE_MS;
  if (!earlier || wasRefused(earlier)) {
    const done = await start(deadline);
    if (done) return done;
  }
  const transfer = await awaitTransfer(services, id, deadline);
  if (!transfer?.over) throw new TransferUnderWay(id);
  const record = await services.files.get(outcomeOf(transfer));
  if (!record) throw notFound('such file');
  return stateOf(record);
}

export function placeFor(file: FileState, { share = file.share, path }: Target): Place {
  return { share, path: isFolderPath(path) ? `${path}${nameOf(file.path)}` : path };
}

async function begin(
  services: Services,
  author: Author,
  action: Action,
  stored: FileRecord | undefined,
  deadline: number,
): Promise<FileState | undefined> {
  const { kind, id, target, ifMatch } = action;
  const viewer = viewerOf(await services.config.current(), author.caller);
  const record = requireReadable(viewer, stored);
  if (record.kind === 'folder')
    throw new Problem(422, NOT_A_FILE, 'This is a folder. A job moves, copies or deletes one.');
  viewer.requireAt(kind === 'copy' ? 'read' : 'write', record);
  const to = target && placeFor(record, target);
  if (to) requireDestination(services, viewer, to, 'file');

  const [atSource, atTarget] = await Promise.all([
    settle(services, placeOf(record), deadline, id),
    to && !samePlace(to, record) ? settle(services, to, deadline) : undefined,
  ]);
  const source = atSource.file;
  if (source?.id !== id) throw notFound('such file');
  requireVersion(source, ifMatch);
  if (to && samePlace(to, source)) {
    if (kind === 'move') return source;
    if (target?.overwrite) throw invalidField('path', 'same_path', 'A file cannot be copied over itself.');
  }
  const request = { kind, source, to, overwrite: target?.overwrite };
  return beginTransfer(services, viewer, author, request, deadline, { source: atSource, target: atTarget });
}
