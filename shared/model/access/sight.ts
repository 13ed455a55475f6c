import { distinctBy } from '../../util/collections.ts';
import { type Place, placeOf } from '../files/paths.ts';
import { liveSchema, placeKey } from '../schema/catalog.ts';
import type { Viewer } from './viewer.ts';

/** What a user could see at one time. It is stored with what was made for them then, to judge that again later. */
export type Sight = 'everything' | { places: Place[]; fields: string[] };

export function sightOf(viewer: Viewer): Sight {
  return viewer.admin
    ? 'everything'
    : { places: viewer.grants.map(placeOf), fields: [...viewer.fields.keys()] };
}

/** All that could be seen at either time. */
export function widerSight(earlier: Sight | undefined, later: Sight): Sight {
  if (earlier === undefined) return later;
  if (earlier === 'everything' || later === 'everything') return 'everything';
  return {
    places: distinctBy([...earlier.places, ...later.places], ({ share, path }) => placeKey(share, path)),
    fields: [...new Set([...earlier.fields, ...later.fields])],
  };
}

/** A deleted field's permissions still guard its values. */
export function seesField(viewer: Viewer, key: string): boolean {
  if (viewer.admin || viewer.fields.has(key)) return true;
  return viewer.config
    .get(liveSchema)
    .deletedFields.some((field) => field.key === key && viewer.may('show', field));
}

/** The part of an earlier sight that the viewer no longer has. */
export function lostOf(viewer: Viewer, sight: Sight): Sight {
  if (sight === 'everything') return viewer.admin ? { places: [], fields: [] } : sight;
  return {
    places: sight.places.filter((place) => !viewer.has('read', place)),
    fields: sight.fields.filter((key) => !seesField(viewer, key)),
  };
}

export function stillSees(viewer: Viewer, sight: Sight): boolean {
  const lost = lostOf(viewer, sight);
  return lost !== 'everything' && lost.places.length === 0 && lost.fields.length === 0;
}
