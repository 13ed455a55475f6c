import { without } from '../../util/collections.ts';
import type { Config } from '../config/config.ts';
import { grants, users } from '../config/people.ts';
import { isWithin, type Place } from '../files/paths.ts';
import type { FileState } from '../files/record.ts';
import { everyField } from '../schema/catalog.ts';
import { type Guarded, guardingPath, type Viewer, viewerOf } from './viewer.ts';

function readersOf(config: Config, place: Guarded): Set<string> {
  const [share, path] = [place.share, guardingPath(place)];
  const covering = config.all(grants).filter((grant) => grant.share === share && isWithin(path, grant.path));
  return new Set(covering.map(({ subject }) => subject));
}

function everyUser(config: Config): Viewer[] {
  return config.all(users).map(({ key }) => viewerOf(config, { type: 'user', key }));
}

/** Whether whoever may read at `to` may also read at `from`. */
export function showsNobodyNew(config: Config, from: Guarded, to: Place): boolean {
  const known = readersOf(config, from);
  if (known.has('everyone')) return true;
  return [...readersOf(config, to).difference(known)].every((subject) => {
    const members = everyUser(config).filter(({ subjects }) => subjects.has(subject));
    // A grant to everyone, or to an empty group, is for people who are yet to come.
    return subject !== 'everyone' && members.length > 0 && members.every((user) => user.has('read', from));
  });
}

/** A file as the source of a copy. A value that the copier cannot see goes along only if nobody new sees it there. */
export function asCopiedBy(copier: Viewer, source: FileState, to: Place): FileState {
  const { config } = copier;
  const hidden = everyField(config).filter(
    (field) => Object.hasOwn(source.fields, field.key) && !copier.may('show', field),
  );
  if (hidden.length === 0) return source;
  const newcomers = everyUser(config).filter((user) => user.has('read', to) && !user.has('read', source));
  const kept = hidden
    .filter((field) => newcomers.some((user) => user.may('show', field)))
    .map(({ key }) => key);
  return { ...source, fields: without(source.fields, ...kept), origins: without(source.origins, ...kept) };
}
