import { approve } from '../../../core/files/approve.ts';
import type { Services } from '../../../core/services.ts';
import { asCopiedBy } from '../../../model/access/audience.ts';
import type { Viewer } from '../../../model/access/viewer.ts';
import type { Plan } from '../../../model/changes/plan.ts';
import { type Place, placeOf } from '../../../model/files/paths.ts';
import { type Author, blankFile, type FileState } from '../../../model/files/record.ts';
import { notFound } from '../../../util/errors.ts';
import { derivedId } from '../../../util/ids.ts';
import { nowIso } from '../../../util/time.ts';
import { type Occasion, reconcile } from '../../ingest/reconcile/reconcile.ts';
import { occupantOf } from '../../ingest/records/pointers.ts';
import { objectFactsOf } from '../../objects/objects.ts';
import { requireShare, requireWritableShare } from '../../objects/shares.ts';
import { planCopy, planMove } from './commit.ts';
import type { Destination, Transfer } from './intent.ts';
import { pathBusy } from './marks.ts';
import { awaitTransfer, storeTransfer } from './run.ts';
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

async function destinationOf(
  services: Services,
  to: Place,
  overwrite: boolean,
  deadline: number,
): Promise<Destination> {
  const occupant = await settledFile(services, to, deadline);
  if (occupant && !overwrite) throw destinationExists(to);
  return { ...placeOf(to), replaces: occupant?.etag };
}

function planOf(viewer: Viewer, { kind, source, to }: TransferRequest): Plan {
  if (!to) return { event: 'file.deleted', facts: { deletedAt: nowIso() } };
  return kind === 'move' ? planMove(source, to) : planCopy(asCopiedBy(viewer, source, to));
}

/** Checks a transfer of a settled file, and stores it. Nothing has been touched if this throws. */
export async function beginTransfer(
  services: Services,
  viewer: Viewer,
  author: Author,
  request: TransferRequest,
  deadline: number,
): Promise<void> {
  const { kind, source, overwrite = false } = request;
  if (source.deletedAt) throw notFound('such file');
  viewer.require(kind === 'copy' ? 'read' : 'write', source);
  if (kind !== 'copy') requireWritableShare(services, viewer.config, source.share);
  if (request.to) viewer.requireAt('write', request.to);

  const id = transferId(author, kind, source.id);
  const to = request.to && (await destinationOf(services, request.to, overwrite, deadline));
  const before = to && kind === 'copy' ? blankFile(derivedId(id, 'copy'), to) : source;
  const approval = await approve(services, viewer, author, before, planOf(viewer, request));
  const object = objectFactsOf(source);
  await storeTransfer(services, {
    id,
    kind,
    author,
    file: source.id,
    from: placeOf(source),
    object,
    to,
    approval,
    job: request.job,
  });
}
