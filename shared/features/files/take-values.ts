import { type Flag, MAX_ATTRIBUTES } from '../../contract/values.ts';
import { valuesOf } from '../../core/files/approve.ts';
import type { Services } from '../../core/services.ts';
import type { Viewer } from '../../model/access/viewer.ts';
import { rightsFor } from '../../model/changes/field-edits.ts';
import type { Plan } from '../../model/changes/plan.ts';
import { type FileState, replaceFlags } from '../../model/files/record.ts';
import { EARLIER_VALUES, OFFERS, offeredIds, offerFlag } from '../../model/flags/offers.ts';
import { catalogOf } from '../../model/schema/catalog.ts';
import { own } from '../../util/collections.ts';
import { invalidField, notFound } from '../../util/errors.ts';

/** Whether the file lacks a value, or has one that only a machine gave it where the source's is better. */
function wants(file: FileState, source: FileState, key: string): boolean {
  const isMachines = (state: FileState): boolean =>
    ['default', 'extraction'].includes(own(state.origins, key)?.source ?? '');
  return own(file.fields, key) === undefined || (isMachines(file) && !isMachines(source));
}

function mayTake(viewer: Viewer, file: FileState, key: string): boolean {
  const field = viewer.fields.get(key);
  const isEmpty = own(file.fields, key) === undefined;
  return field !== undefined && rightsFor({}, field, isEmpty).some((right) => viewer.may(right, field));
}

/**
 * Fills a file from one that its flag offers. A value that the viewer may not see or set is offered again by a
 * flag on its own field, for someone who may.
 */
export async function planTaking(
  services: Services,
  viewer: Viewer,
  file: FileState,
  from: string,
): Promise<Plan> {
  const shown = (file.flags ?? []).filter(({ field }) => field === undefined || viewer.fields.has(field));
  if (!offeredIds({ ...file, flags: shown }).includes(from)) {
    throw invalidField(
      'from',
      'not_offered',
      'Give the id of one of the candidates of its flag ambiguous_match or earlier_values.',
    );
  }
  const source = await services.files.get(from);
  if (!source || !viewer.has('read', source)) throw notFound('such file to take values from');

  const inSchema = catalogOf(viewer.config).fields;
  const wanted = Object.entries(valuesOf(source)).filter(
    ([key]) => inSchema.has(key) && wants(file, source, key),
  );
  const left = wanted
    .filter(([key]) => !mayTake(viewer, file, key))
    .map(([field]): Flag => ({ ...offerFlag(EARLIER_VALUES, [source]), field }));
  const hidden = (file.flags ?? []).filter(
    (flag) =>
      OFFERS.includes(flag.code) && !shown.includes(flag) && !left.some(({ field }) => field === flag.field),
  );
  const attributes = Object.entries(source.attributes).filter(
    ([name]) => !Object.hasOwn(file.attributes, name),
  );
  return {
    accepted: Object.fromEntries(wanted.filter(([key]) => mayTake(viewer, file, key))),
    attributes: {
      set: Object.fromEntries(attributes.slice(0, MAX_ATTRIBUTES - Object.keys(file.attributes).length)),
    },
    facts: { flags: replaceFlags(file, OFFERS, [...left, ...hidden]) },
  };
}
