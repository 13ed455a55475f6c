import { type AccessLevel, accessLevels, type Grant } from '../../contract/access.ts';
import type { FieldDefinition, FieldRight, Permission } from '../../contract/fields.ts';
import { memoize } from '../../util/concurrency.ts';
import { forbidden, notFound, type Problem } from '../../util/errors.ts';
import type { Config } from '../config/config.ts';
import { activeUser, grants, groupsOf, users } from '../config/people.ts';
import { type Caller, SYSTEM } from '../files/caller.ts';
import { foldersAround, isFolderPath, isWithin, type Place, parentOf } from '../files/paths.ts';
import { catalogOf, placeKey } from '../schema/catalog.ts';

const DEFAULT_PERMISSIONS: Permission[] = [{ subject: 'everyone', allow: ['show'] }];

function highestLevels(held: Grant[]): Map<string, number> {
  const levels = new Map<string, number>();
  for (const { share, path, access } of held) {
    const key = placeKey(share, path);
    levels.set(key, Math.max(levels.get(key) ?? 0, accessLevels.indexOf(access)));
  }
  return levels;
}

/** A place, or a file that lies or lay there. */
export type Guarded = Place & { deletedAt?: string };

/** Where grants are looked for. One on a deleted file's path is for the file that has the path now. */
export function guardingPath({ path, deletedAt }: Guarded): string {
  return deletedAt && !isFolderPath(path) ? parentOf(path) : path;
}

/** What one caller may see and do under one version of the configuration. */
export class Viewer {
  readonly config: Config;
  readonly caller: Caller;
  /** The user's key, or `null` for the system. */
  readonly user: string | null;
  readonly admin: boolean;
  /** `everyone`, the user and their groups. A user who is deleted or disabled has none. */
  readonly subjects: ReadonlySet<string>;
  /** The fields that exist for this caller, in schema order. */
  readonly fields: ReadonlyMap<string, FieldDefinition>;
  /** Deleted groups that the user was in. They give nothing, and what is denied to them still holds. */
  readonly #formerSubjects: string[];
  #grants: Grant[] | undefined;
  #levels: Map<string, number> | undefined;

  constructor(config: Config, caller: Caller) {
    const user = caller.type === 'user' ? activeUser(config, caller.key) : undefined;
    this.config = config;
    this.caller = caller;
    this.user = caller.type === 'user' ? caller.key : null;
    this.admin = caller.type === 'system' || user?.admin === true;
    this.subjects = new Set(
      user && ['everyone', `user:${user.key}`, ...groupsOf(user).map((key) => `group:${key}`)],
    );
    this.#formerSubjects = user?.formerGroups?.map((key) => `group:${key}`) ?? [];
    this.fields = new Map([...catalogOf(config).fields].filter(([, field]) => this.may('show', field)));
  }

  /** Found on first use, since an admin's request seldom needs them. */
  get grants(): Grant[] {
    this.#grants ??= this.config.all(grants).filter(({ subject }) => this.subjects.has(subject));
    return this.#grants;
  }

  /** Whether this is the user who had that key at that time, and not a later one with the same key. */
  is(key: string | null, at: string): boolean {
    return key === this.user && at >= (this.config.find(users, key ?? '')?.createdAt ?? '');
  }

  /** Whether something that was addressed to this subject at that time is for this user. */
  isAddressed(subject: string, at: string): boolean {
    return subject.startsWith('user:')
      ? this.subjects.has(subject) && this.is(this.user, at)
      : this.subjects.has(subject);
  }

  /** A deny beats any allow, and admins hold every right. */
  may(right: FieldRight, field: FieldDefinition): boolean {
    if (this.admin) return true;
    const rules = field.permissions ?? DEFAULT_PERMISSIONS;
    const isDenied = rules.some(
      ({ subject, deny }) =>
        deny?.includes(right) && (this.subjects.has(subject) || this.#formerSubjects.includes(subject)),
    );
    return (
      !isDenied && rules.some(({ subject, allow }) => allow?.includes(right) && this.subjects.has(subject))
    );
  }

  /** Whether a grant on this file, or on a folder above it, gives at least this access. */
  has(access: AccessLevel, place: Guarded): boolean {
    if (this.admin) return true;
    const path = guardingPath(place);
    this.#levels ??= highestLevels(this.grants);
    const wanted = accessLevels.indexOf(access);
    return [path, ...foldersAround(path)].some(
      (at) => (this.#levels?.get(placeKey(place.share, at)) ?? -1) >= wanted,
    );
  }

  /** For something that exists: one who may not read it gets the answer that they would get if it did not. */
  require(access: AccessLevel, place: Guarded, missing: () => Problem = () => notFound('such file')): void {
    if (!this.has('read', place)) throw missing();
    this.requireAt(access, place);
  }

  /** For a place that something is to be put at, whether or not anything is there. */
  requireAt(access: AccessLevel, place: Guarded): void {
    if (this.has(access, place)) return;
    const [folder] = foldersAround(place.path);
    const where = folder ? `the folder ${JSON.stringify(folder)}` : `the share ${place.share}`;
    throw forbidden(`You need ${access} access here, by a grant on ${where}.`);
  }
}

const viewersOf = memoize((_config: Config) => new Map<string, Viewer>());

export function viewerOf(config: Config, caller: Caller): Viewer {
  const viewers = viewersOf(config);
  const key = caller.type === 'user' ? `user:${caller.key}` : 'system';
  const viewer = viewers.get(key) ?? new Viewer(config, caller);
  viewers.set(key, viewer);
  return viewer;
}

/** The person behind a write, with their rights now, even where the system finishes it for them. */
export function actorOf(config: Config, { user }: { user: string | null }): Viewer {
  return viewerOf(config, user === null ? SYSTEM : { type: 'user', key: user });
}

/** Whether anyone but an admin could be kept from seeing the field. */
export function isRestricted({ permissions = DEFAULT_PERMISSIONS }: FieldDefinition): boolean {
  const shownToAll = permissions.some(
    ({ subject, allow }) => subject === 'everyone' && allow?.includes('show'),
  );
  return !shownToAll || permissions.some(({ deny }) => deny?.includes('show'));
}

/** Whether the viewer may read a folder, or anything in it. */
export function reaches(viewer: Viewer, folder: Place): boolean {
  return (
    viewer.has('read', folder) ||
    viewer.grants.some(({ share, path }) => share === folder.share && isWithin(path, folder.path))
  );
}
