import type { Services } from '../../../core/services.ts';
import type { Collection, ConfigEdit } from '../../../model/config/config.ts';
import { grantKey, grants } from '../../../model/config/people.ts';
import { isWithin, type Place, samePlace } from '../../../model/files/paths.ts';
import { assignments, placeKey } from '../../../model/schema/catalog.ts';

// Grants and categories name paths, so they must be taken along when what is at a path moves.

function within<T extends Place>(items: T[], { share, path }: Place): T[] {
  return items.filter((item) => item.share === share && isWithin(item.path, path));
}

function copyAll<T extends Place>(
  edit: ConfigEdit,
  items: Collection<T>,
  keyOf: (item: T) => string,
  [from, to]: [Place, Place],
): void {
  for (const item of within(edit.all(items), from)) {
    const moved = { ...item, share: to.share, path: `${to.path}${item.path.slice(from.path.length)}` };
    if (!edit.find(items, keyOf(moved))) edit.put(items, keyOf(moved), moved);
  }
}

function assignmentKey({ share, path }: Place): string {
  return placeKey(share, path);
}

export function copyGrants(edit: ConfigEdit, from: Place, to: Place): void {
  copyAll(edit, grants, grantKey, [from, to]);
}

export function copyAssignments(edit: ConfigEdit, from: Place, to: Place): void {
  copyAll(edit, assignments, assignmentKey, [from, to]);
}

export function removeAttachments(edit: ConfigEdit, place: Place): void {
  for (const grant of within(edit.all(grants), place)) edit.remove(grants, grantKey(grant));
  for (const item of within(edit.all(assignments), place)) edit.remove(assignments, assignmentKey(item));
}

/** Takes the grants on one file to its new path, or ends them, so that the next file at the old one gets none. */
export async function carryGrants(services: Services, from: Place, to: Place | undefined): Promise<void> {
  if (to && samePlace(from, to)) return;
  if (within((await services.config.latest()).all(grants), from).length === 0) return;
  await services.config.change(null, (edit) => {
    if (to) copyGrants(edit, from, to);
    removeAttachments(edit, from);
  });
}
