import { type StateKey, singleItem } from '../../../aws/keys.ts';
import type { Grant } from '../../../contract/access.ts';
import type { Services } from '../../../core/services.ts';
import { endOf } from '../../../core/storage/file-table.ts';
import { actorOf } from '../../../model/access/viewer.ts';
import type { Config } from '../../../model/config/config.ts';
import { grantKey, grants, subjectExists, users } from '../../../model/config/people.ts';
import { isFolderPath, isWithin, type Place, placeOf, samePlace } from '../../../model/files/paths.ts';
import type { Author } from '../../../model/files/record.ts';
import { type Assignment, assignments, placeKey } from '../../../model/schema/catalog.ts';
import { distinctBy } from '../../../util/collections.ts';
import { derivedId } from '../../../util/ids.ts';
import { nowIso } from '../../../util/time.ts';
import { deletedNow } from './deletions.ts';

/** The category and grants that a folder had when it was deleted. */
interface Kept {
  at: string;
  assignment?: Assignment;
  grants: Grant[];
}

function keptKey({ share, path }: Place): StateKey<Kept> {
  return singleItem('trash-attachments', share, derivedId(path));
}

/** Remembers what the delete of a folder is about to take out of the configuration. */
export async function keepAttachments(
  services: Services,
  actor: Pick<Author, 'user'>,
  top: Place,
): Promise<void> {
  const config = await services.config.latest();
  const isRemoved = (place: Place): boolean =>
    place.share === top.share &&
    isWithin(place.path, top.path) &&
    isFolderPath(place.path) &&
    actorOf(config, actor).has('admin', place);
  const granted = Map.groupBy(config.all(grants).filter(isRemoved), ({ path }) => path);
  const folders = distinctBy(
    [...config.all(assignments), ...config.all(grants)].filter(isRemoved).map(placeOf),
    ({ path }) => path,
  );
  const expiresAt = endOf(deletedNow(services, config));
  await services.state.putMany(
    folders.map((folder) => {
      const assignment = config.find(assignments, placeKey(folder.share, folder.path));
      const value = { at: nowIso(), assignment, grants: granted.get(folder.path) ?? [] };
      return { key: keptKey(folder), value, expiresAt };
    }),
  );
}

/** A user who has the key of a deleted one is somebody else. */
function isStillThere(config: Config, subject: string, since: string): boolean {
  const user = subject.startsWith('user:') ? config.find(users, subject.slice('user:'.length)) : undefined;
  return subjectExists(config, subject) && (user?.createdAt ?? '') <= since;
}

/** Gives a restored folder its category again, and the grants that whoever restores it could make there. */
export async function restoreAttachments(
  services: Services,
  actor: Pick<Author, 'user'>,
  from: Place,
  to: Place,
): Promise<void> {
  const kept = await services.state.get(keptKey(from));
  if (!kept) return;
  const { at, assignment } = kept.value;
  await services.config.change(actor.user, (edit) => {
    const manages = actorOf(edit.edit(), actor).has('admin', to);
    const key = placeKey(to.share, to.path);
    if (assignment && (manages || samePlace(from, to)) && !edit.find(assignments, key)) {
      edit.put(assignments, key, { ...assignment, ...placeOf(to) });
    }
    for (const grant of manages ? kept.value.grants : []) {
      const restored = { ...grant, ...placeOf(to) };
      const isNew = !edit.find(grants, grantKey(restored));
      if (isNew && isStillThere(edit, grant.subject, at)) edit.put(grants, grantKey(restored), restored);
    }
  });
  await services.state.delete(kept.key, kept);
}

/** A file that is restored alone needs the categories of the deleted folders around it, for its values. */
export async function restoreCategories(
  services: Services,
  actor: Pick<Author, 'user'>,
  folders: Place[],
): Promise<void> {
  const kept = await services.state.getMany(folders.map(keptKey));
  const lost = kept.flatMap((each) => each?.value.assignment ?? []);
  if (lost.length === 0) return;
  await services.config.change(actor.user, (edit) => {
    for (const assignment of lost) {
      const key = placeKey(assignment.share, assignment.path);
      if (!edit.find(assignments, key)) edit.put(assignments, key, assignment);
    }
  });
}
