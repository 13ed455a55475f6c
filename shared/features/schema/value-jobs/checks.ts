import type { FieldDefinition } from '../../../contract/fields.ts';
import type { Viewer } from '../../../model/access/viewer.ts';
import { unknownField } from '../../../model/changes/change-values.ts';
import type { Config } from '../../../model/config/config.ts';
import { catalogOf, liveSchema } from '../../../model/schema/catalog.ts';
import { invalid, invalidField, notFound, Problem } from '../../../util/errors.ts';
import { quote } from '../../../util/text.ts';

export interface Conversion {
  from: string;
  to: string;
  dryRun?: boolean;
  locale?: string;
}

/** The source may have been deleted already, since its values are still there. */
export function requireConvertible(
  viewer: Viewer,
  { from, to }: Conversion,
): { source: FieldDefinition; target: FieldDefinition } {
  const source =
    viewer.fields.get(from) ?? viewer.config.get(liveSchema).deletedFields.find(({ key }) => key === from);
  if (!source || !viewer.may('show', source)) throw notFound(`field ${quote(from)}`);
  const target = viewer.fields.get(to);
  if (!target) throw invalid('invalid_request', [unknownField(viewer, to)]);
  if (from === to)
    throw invalidField(
      'to',
      'invalid_value',
      'Convert into another field. The old values stay until it is purged.',
    );
  return { source, target };
}

export function requirePurgeable(config: Config, key: string): void {
  if (catalogOf(config).fields.has(key)) {
    throw new Problem(
      409,
      'field_in_force',
      `The field ${key} is in force. Delete it and promote before purging it.`,
    );
  }
  if (!config.get(liveSchema).deletedFields.some((field) => field.key === key))
    throw notFound(`deleted field ${quote(key)}`);
}
