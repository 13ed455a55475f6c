import { writeFile } from '../../../core/files/write.ts';
import type { Services } from '../../../core/services.ts';
import { emitEvent } from '../../../core/timers.ts';
import { eventFile } from '../../../model/files/event.ts';
import { bucketAuthor } from '../../../model/files/record.ts';
import { derivedId } from '../../../util/ids.ts';
import { nowIso } from '../../../util/time.ts';
import { headObject } from '../../objects/objects.ts';
import { findShare } from '../../objects/shares.ts';
import { forgetGrace, type Grace, waitingWith } from '../matching/grace.ts';
import { isSuperseded } from '../matching/match.ts';
import { isAt, occupantOf } from '../records/pointers.ts';
import { reconcileAndPrune } from './reconcile.ts';

type Tentative = NonNullable<Grace['tentative']>;

/** Makes a create or a delete final. */
export async function endGrace(services: Services, grace: Grace): Promise<void> {
  const { look, saw, tentative } = grace;
  const share = findShare(services, await services.config.current(), look.share);
  if (!share) return;
  if (tentative) await settleTentative(services, tentative);

  // The two graces of a move end together. The create goes first, so that the delete finds its file gone.
  const { record } = saw ? { record: undefined } : await occupantOf(services, look);
  for (const create of record ? await waitingWith(services, record) : []) {
    await endGrace(services, create);
    if (!(await occupantOf(services, look)).record) break;
  }
  await reconcileAndPrune(services, share, look.path, { by: 'grace', saw: saw && (saw.etag ?? '') });
  await forgetGrace(services, grace);
}

async function hasLeft(services: Services, from: Tentative['from']): Promise<boolean> {
  const share = findShare(services, await services.config.current(), from.share);
  return (
    share !== undefined &&
    isAt(await services.files.get(from.id), from) &&
    !(await headObject(services, share, from.path))
  );
}

/** A copy whose source has gone was a move, and gives way to the source, unless someone has edited it. */
async function settleTentative(services: Services, { id, from }: Tentative): Promise<void> {
  if ((await services.files.get(id))?.version === 1 && (await hasLeft(services, from))) {
    const plan = {
      event: 'file.deleted' as const,
      silent: true,
      details: { superseded: true },
      facts: { deletedAt: nowIso() },
    };
    await writeFile(services, {
      id,
      author: bucketAuthor(),
      includeDeleted: true,
      plan: ({ version }) => (version === 1 ? plan : undefined),
    });
  }
  const copy = await services.files.get(id);
  if (!copy || isSuperseded(copy)) return;
  await emitEvent(services, {
    ...{ id: derivedId(id, 1), type: 'file.copied', at: nowIso(), from },
    ...{ source: 'bucket', by: null, user: null, causes: [], changes: {} },
    file: eventFile(copy),
  });
}
