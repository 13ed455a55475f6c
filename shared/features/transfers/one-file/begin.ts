import { approve } from '../../../core/files/approve.ts';
import type { Services } from '../../../core/services.ts';
import { asCopiedBy } from '../../../model/access/audience.ts';
import type { Viewer } from '../../../model/access/viewer.ts';
import type { Plan } from '../../../model/changes/plan.ts';
import { type Place, placeOf } from '../../../model/files/paths.ts';
import { type Author, blankFile, type FileState, stateOf } from '../../../model/files/record.ts';
import { ignoredAt } from '../../../model/ignore/rules.ts';
import { notFound } from '../../../util/errors.ts';
import { derivedId } from '../../../util/ids.ts';
import { nowIso } from '../../../util/time.ts';
import { type Occasion, reconcile } from '../../ingest/reconcile/reconcile.ts';
import { type Occupant, occupantLikely, occupantOf } from '../../ingest/records/pointers.ts';
import { headObject, objectFactsOf, sameObject } from '../../objects/objects.ts';
import { requireShare, requireWritableShare } from '../../objects/shares.ts';
import { planCopy, planMove } from './commit.ts';
import type { Transfer } from './intent.ts';
import { pathBusy } from './marks.ts';
import { awaitTransfer, startTransfer } from './run.ts';
import { destinationExists } from './verified-copy.ts';

export interface TransferRequest {
  kind: 'move' | 'copy' | 'delete';
  source: FileState;
  to?: Place;
  overwrite?: boolean;
  job?: string;
}

const AT_ONCE: Occasion = { by: 'request', evenIgnored: true };

export function transferId({ operation }: Author, kind: Transfer['kind'], file: string): string {
  return derivedId('transfer', operation.id, kind, file);
}

/** The file at a place as the bucket has it now, once any transfer that is under way there has ended. */
export async function settledFile(
  services: Services,
  place: Place,
  deadline: number,
): Promise<FileState | undefined> {
  const { transfer } = await occupantOf(services, place);
  const earlier = transfer === undefined ? undefined : await awaitTransfer(services, transfer, deadline);
  if (earlier && !earlier.over) throw pathBusy(place);
  const share = requireShare(services, await services.config.current(), place.share);
  return reconcile(services, share, place.path, AT_ONCE);
}

/** A path as the bucket has it. With `occupant`, the tables agreed already, and that is what they hold. */
export interface Settled {
  file: FileState | undefined;
  occupant?: Occupant;
}

/** Like `settledFile`, in one round of calls where nothing is out of step. `id` is the file that is expected. */
export async function settle(
  services: Services,
  place: Place,
  deadline: number,
  id?: string,
): Promise<Settled> {
  const config = await services.config.current();
  const [occupant, object] = await Promise.all([
    id === undefined ? occupantOf(services, place) : occupantLikely(services, place, id),
    headObject(services, requireShare(services, config, place.share), place.path),
  ]);
  const { record, transfer, arriving } = occupant;
  const isPlain = !transfer && !arriving && !record?.ignored && !ignoredAt(config, place);
  if (isPlain && sameObject(record, object?.facts)) return { file: record && stateOf(record), occupant };
  return { file: await settledFile(services, place, deadline) };
}

function planOf(viewer: Viewer, { kind, source, to }: TransferRequest): Plan {
  if (!to) return { event: 'file.deleted', facts: { deletedAt: nowIso() } };
  return kind === 'move' ? planMove(source, to) : planCopy(asCopiedBy(viewer, source, to));
}

/**
 * Checks a transfer of a settled file, and starts it. Nothing has been touched if this throws a refusal.
 * Returns the resulting file if the transfer went straight through.
 */
export async function beginTransfer(
  services: Services,
  viewer: Viewer,
  author: Author,
  request: TransferRequest,
  deadline: number,
  settled: { source?: Settled; target?: Settled } = {},
): Promise<FileState | undefined> {
  const { kind, source, overwrite = false, job } = request;
  if (source.deletedAt) throw notFound('such file');
  viewer.require(kind === 'copy' ? 'read' : 'write', source);
  if (kind !== 'copy') requireWritableShare(services, viewer.config, source.share);
  if (request.to) viewer.requireAt('write', request.to);

  const target = request.to && (settled.target ?? (await settle(services, request.to, deadline)));
  if (request.to && target?.file && !overwrite) throw destinationExists(request.to);
  const to = request.to && { ...placeOf(request.to), replaces: target?.file?.etag };

  const id = transferId(author, kind, source.id);
  const before = to && kind === 'copy' ? blankFile(derivedId(id, 'copy'), to) : source;
  const approval = await approve(services, viewer, author, before, planOf(viewer, request));
  const intent = { id, kind, author, file: source.id, from: placeOf(source), object: objectFactsOf(source) };
  const seen = [settled.source?.occupant, target?.occupant].filter((occupant) => occupant !== undefined);
  return startTransfer(services, { ...intent, to, approval, job }, deadline, seen);
}
