import type { Grant } from '../../../contract/access.ts';
import type { Warning } from '../../../contract/common.ts';
import type { Services } from '../../../core/services.ts';
import { actorOf, type Viewer } from '../../../model/access/viewer.ts';
import type { Config, ConfigEdit } from '../../../model/config/config.ts';
import { grantKey, grants } from '../../../model/config/people.ts';
import { isFolderPath, isWithin, type Place, parentOf, samePlace } from '../../../model/files/paths.ts';
import type { Author } from '../../../model/files/record.ts';
import { type Assignment, assignments, placeKey } from '../../../model/schema/catalog.ts';
import { nearestAssignment } from '../../../model/schema/layout.ts';

// Grants and categories name paths, so they must be taken along when what is at a path moves.
// That is done with the rights of whoever moves it, as they were before anything was taken along.

type Actor = Pick<Author, 'user'>;

function within<T extends Place>(items: T[], { share, path }: Place): T[] {
  return items.filter((item) => item.share === share && isWithin(item.path, path));
}

export function movedAlong<T extends Place>(item: T, from: Place, to: Place): T {
  return { ...item, share: to.share, path: `${to.path}${item.path.slice(from.path.length)}` };
}

function assignmentKey({ share, path }: Place): string {
  return placeKey(share, path);
}

function addGrant(edit: ConfigEdit, grant: Grant): void {
  if (!edit.find(grants, grantKey(grant))) edit.put(grants, grantKey(grant), grant);
}

/** Only those who manage a place may know who has access to it. */
export function describeGrant(actor: Viewer, grant: Grant): string {
  const isKnown = actor.has('admin', grant) || actor.subjects.has(grant.subject);
  return isKnown
    ? `The ${grant.access} grant of ${grant.subject} on ${grant.path}`
    : `A grant on ${grant.path}`;
}

function categoryStayed({ category, path }: Assignment, reason: string): Warning {
  return { code: 'category_stayed', detail: `The category ${category} stays on ${path}. ${reason}` };
}

/** Gives a folder's destination the grants that its mover could have made there. Those on files go with each file. */
export function copyGrants(edit: ConfigEdit, by: Actor, from: Place, to: Place): Warning[] {
  const actor = actorOf(edit.edit(), by);
  const onFolders = within(edit.all(grants), from).filter(({ path }) => isFolderPath(path));
  return onFolders.flatMap((grant) => {
    const moved = movedAlong(grant, from, to);
    if (actor.has('admin', moved)) {
      addGrant(edit, moved);
      return [];
    }
    const detail = `${describeGrant(actor, grant)} stays behind. You need admin access to ${moved.path} to take it along.`;
    return [{ code: 'grant_stayed', detail }];
  });
}

function categoryAbove(config: Config, { share, path }: Place): string | undefined {
  return nearestAssignment(config, share, parentOf(path))?.category;
}

/** A writer may take a folder's categories along, but not put them in the place of one that governs the destination. */
export function copyAssignments(edit: ConfigEdit, by: Actor, from: Place, to: Place): Warning[] {
  const actor = actorOf(edit.edit(), by);
  const governing = edit.find(assignments, assignmentKey(to))?.category ?? categoryAbove(edit, to);
  const overrules = governing !== undefined && governing !== categoryAbove(edit, from);
  return within(edit.all(assignments), from).flatMap((assignment) => {
    const moved = movedAlong(assignment, from, to);
    if (overrules && assignment.category !== governing && !actor.has('admin', moved)) {
      return [categoryStayed(assignment, `You need admin access to ${moved.path} to replace its category.`)];
    }
    if (!edit.find(assignments, assignmentKey(moved))) edit.put(assignments, assignmentKey(moved), moved);
    return [];
  });
}

/** Removes what named a folder that is gone, as far as the actor could have. With `to`, only what went along. */
export function removeAttachments(edit: ConfigEdit, by: Actor, from: Place, to?: Place): Warning[] {
  const actor = actorOf(edit.edit(), by);
  const reason = 'You need admin access there to remove it.';
  const warnings: Warning[] = [];
  for (const grant of within(edit.all(grants), from)) {
    if (to && !actor.has('admin', movedAlong(grant, from, to))) continue;
    if (actor.has('admin', grant)) edit.remove(grants, grantKey(grant));
    else warnings.push({ code: 'grant_stayed', detail: `${describeGrant(actor, grant)} stays. ${reason}` });
  }
  for (const assignment of within(edit.all(assignments), from)) {
    if (to && !edit.find(assignments, assignmentKey(movedAlong(assignment, from, to)))) continue;
    if (actor.has('admin', assignment)) edit.remove(assignments, assignmentKey(assignment));
    else warnings.push(categoryStayed(assignment, reason));
  }
  return warnings;
}

/**
 * Ends the grants on one file, so that the next file at its path gets none.
 * They go to its new path if whoever moved it could have made them there.
 * `read` is the configuration if the caller has only just read it anew.
 */
export async function carryGrants(
  services: Services,
  by: Actor,
  from: Place,
  to: Place | undefined,
  read?: Config,
): Promise<void> {
  if (to && samePlace(from, to)) return;
  if (within((read ?? (await services.config.latest())).all(grants), from).length === 0) return;
  await services.config.change(null, (edit) => {
    const goAlong = to !== undefined && actorOf(edit.edit(), by).has('admin', to);
    for (const grant of within(edit.all(grants), from)) {
      if (goAlong) addGrant(edit, movedAlong(grant, from, to));
      edit.remove(grants, grantKey(grant));
    }
  });
}
