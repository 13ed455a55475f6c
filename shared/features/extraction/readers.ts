import { viewerOf } from '../../model/access/viewer.ts';
import type { Config } from '../../model/config/config.ts';
import { users } from '../../model/config/people.ts';
import type { Place } from '../../model/files/paths.ts';

/** Whether every user who may read one file may read the other. */
export function readersOfAlsoRead(config: Config, one: Place, other: Place): boolean {
  return config
    .all(users)
    .map(({ key }) => viewerOf(config, { type: 'user', key }))
    .every((viewer) => !viewer.has('read', one) || viewer.has('read', other));
}
