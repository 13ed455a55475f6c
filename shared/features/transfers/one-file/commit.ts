import { stillApproved, valuesOf } from '../../../core/files/approve.ts';
import type { Services } from '../../../core/services.ts';
import type { Accepted, Plan } from '../../../model/changes/plan.ts';
import { SYSTEM } from '../../../model/files/caller.ts';
import { type Place, placeOf } from '../../../model/files/paths.ts';
import type { Author, FileState } from '../../../model/files/record.ts';
import { ignoredAt } from '../../../model/ignore/rules.ts';
import { AGAIN, retrying } from '../../../util/concurrency.ts';
import { Problem } from '../../../util/errors.ts';
import { derivedId } from '../../../util/ids.ts';
import { quote } from '../../../util/text.ts';
import { nowIso } from '../../../util/time.ts';
import { carryGrants } from '../../ingest/records/attachments.ts';
import { bury } from '../../ingest/records/bury.ts';
import { writeWithFingerprints } from '../../ingest/records/fingerprints.ts';
import { ensureParent } from '../../ingest/records/folders.ts';
import { type Occupant, occupantOf, repoint } from '../../ingest/records/pointers.ts';
import type { ObjectFacts } from '../../objects/objects.ts';
import { requireShare } from '../../objects/shares.ts';
import type { Transfer } from './intent.ts';

/** Access was checked when the transfer began. Once objects have changed, their records must follow. */
export function committerOf({ id, author }: Transfer, part: string): Author {
  return { ...author, caller: SYSTEM, operation: { id: derivedId(id, part), durable: true } };
}

export function planMove(source: FileState, to: Place): Plan {
  return { event: 'file.moved', details: { from: placeOf(source) }, facts: placeOf(to) };
}

/** A deleted file comes back, or a living one gets the content of an old version. */
export function planRestore(kind: 'restore' | 'revert', to: Place, object: ObjectFacts): Plan {
  const details =
    kind === 'restore' ? { replaced: false, restored: true } : { replaced: true, reverted: true };
  const { size, contentType } = object;
  // The time makes it a change even where size and type stay as they are.
  const facts = { ...placeOf(to), size, contentType, modifiedAt: nowIso(), deletedAt: undefined };
  return { event: 'file.uploaded', details, facts };
}

export function planCopy(source: FileState): Plan {
  return {
    event: 'file.copied',
    details: { from: { id: source.id, ...placeOf(source) } },
    facts: { size: source.size, contentType: source.contentType },
    accepted: valuesOf(source),
    attributes: { set: source.attributes },
  };
}

/** A copy's other values are those that were approved, which a blocking automation may have changed. */
function defaultsOf(source: FileState): Accepted {
  return Object.fromEntries(
    Object.entries(valuesOf(source)).filter(([, entry]) => entry?.origin.source === 'default'),
  );
}

/** Ends the file that was overwritten, and lets the path lead to the one that comes. */
function takeOver(
  services: Services,
  transfer: Transfer,
  to: Place,
  id: string,
  claimed?: Occupant,
): Promise<Occupant> {
  return retrying('this path', async (attempt) => {
    // Under a reservation, a file may have been created since the path was claimed.
    const isVacant = attempt === 1 && claimed && !claimed.record && !claimed.reserved;
    const occupant = isVacant ? claimed : await occupantOf(services, to);
    const { record } = occupant;
    if (record && record.id !== id) {
      await bury(services, record, committerOf(transfer, `replaced at ${record.version}`));
      return AGAIN;
    }
    const pointer = await repoint(services, occupant, { id, transfer: transfer.id });
    return pointer ? { ...occupant, pointer, transfer: transfer.id } : AGAIN;
  });
}

/** Gives the verified copy its record. Returns the file, and its path as it has been written. */
export async function commitCopy(
  services: Services,
  transfer: Transfer,
  to: Place,
  copy: ObjectFacts,
  claimed: Occupant | undefined,
): Promise<{ file: FileState; occupant: Occupant }> {
  const config = await services.config.current();
  const { kind } = transfer;
  const isCopy = kind === 'copy';
  const id = isCopy ? derivedId(transfer.id, 'copy') : transfer.file;
  const [source, occupant] = await Promise.all([
    services.files.get(transfer.file),
    takeOver(services, transfer, to, id, claimed),
    ensureParent(services, requireShare(services, config, to.share), to.path),
  ]);
  if (!source) {
    const detail = `The file was removed for good meanwhile. Its content stays at ${quote(to.path)}, as a new file.`;
    throw new Problem(409, 'source_changed', detail);
  }
  const planFor = (file: FileState): Plan => {
    if (kind === 'restore' || kind === 'revert') return planRestore(kind, to, copy);
    return isCopy ? planCopy(source) : planMove(file, to);
  };

  const ignored = ignoredAt(config, to);
  const { file: written } = await writeWithFingerprints(
    services,
    isCopy ? undefined : source,
    { id, path: to.path, ...copy },
    {
      id,
      author: committerOf(transfer, 'file'),
      createAt: to,
      includeDeleted: true,
      latestConfig: kind === 'move',
      plan: (file) => {
        const plan = planFor(file);
        return {
          ...plan,
          silent: ignored,
          copyOf: transfer.object,
          facts: { ...plan.facts, ...copy, ignored, deletedAt: undefined, purging: undefined },
          accepted: { ...(isCopy && defaultsOf(source)), ...stillApproved(transfer.approval, file) },
        };
      },
    },
  );
  if (kind === 'move')
    await carryGrants(services, transfer.author, transfer.from, to, await services.config.current());
  return { file: written, occupant };
}
