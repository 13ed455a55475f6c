import type { Services } from '../../../core/services.ts';
import { emitEvent } from '../../../core/timers.ts';
import { eventFile } from '../../../model/files/event.ts';
import { samePlace } from '../../../model/files/paths.ts';
import type { FileRecord } from '../../../model/files/record.ts';
import { derivedId } from '../../../util/ids.ts';
import { nowIso } from '../../../util/time.ts';
import { findShare } from '../../objects/shares.ts';
import { forgetGrace, type Grace, waitingWith } from '../matching/grace.ts';
import { isSuperseded, locate } from '../matching/twins.ts';
import { supersede } from '../records/bury.ts';
import { isAt, occupantOf } from '../records/pointers.ts';
import { reconcileAndPrune } from './reconcile.ts';

type Tentative = NonNullable<Grace['tentative']>;

/** Makes a create or a delete final. */
export async function endGrace(services: Services, grace: Grace): Promise<void> {
  const { record } = await occupantOf(services, grace.look);
  const hasGone = async (): Promise<boolean> =>
    (await occupantOf(services, grace.look)).record?.id !== record?.id;
  // The two graces of a move end together. The create goes first, so that the delete finds its file gone.
  const isLeaving = record && !grace.tentative && record.etag !== grace.saw?.etag;
  for (const create of isLeaving ? await waitingWith(services, record) : []) {
    if (!samePlace(create.look, grace.look)) await look(services, create);
    if (await hasGone()) break;
  }
  await look(services, grace);
}

async function look(services: Services, grace: Grace): Promise<void> {
  const { look: place, saw, tentative, missingSince } = grace;
  const share = findShare(services, await services.config.current(), place.share);
  if (!share) return;
  if (tentative) await settleTentative(services, tentative);
  await reconcileAndPrune(services, share, place.path, {
    by: 'grace',
    saw: saw && (saw.etag ?? ''),
    missingSince,
    told: saw?.modifiedAt
      ? { size: saw.size, etag: saw.etag, objectVersion: saw.objectVersion, modifiedAt: saw.modifiedAt }
      : undefined,
  });
  await forgetGrace(services, grace);
}

async function hasLeft(services: Services, from: Tentative['from'], copy: FileRecord): Promise<boolean> {
  const source = await services.files.get(from.id);
  return isAt(source, from) && (await locate(services, source, copy))[0]?.is === 'left';
}

/** A copy whose source has gone was a move, and gives way to the source, unless someone has edited it. */
async function settleTentative(services: Services, { id, from }: Tentative): Promise<void> {
  const first = await services.files.get(id);
  if (first?.version === 1 && (await hasLeft(services, from, first))) await supersede(services, first);
  const copy = await services.files.get(id);
  if (!copy || isSuperseded(copy)) return;
  await emitEvent(services, {
    ...{ id: derivedId(id, 1), type: 'file.copied', at: nowIso(), from },
    ...{ source: 'bucket', by: null, user: null, causes: [], changes: {} },
    file: eventFile(copy),
  });
}
