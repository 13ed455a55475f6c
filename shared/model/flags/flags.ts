import type { FieldDefinition } from '../../contract/fields.ts';
import type { Flag } from '../../contract/values.ts';
import { own } from '../../util/collections.ts';
import type { Viewer } from '../access/viewer.ts';
import type { Config } from '../config/config.ts';
import { linksIn, mostEntries } from '../field-types/field-values.ts';
import { typeOf } from '../field-types/index.ts';
import { attributeKey, type FileState } from '../files/record.ts';
import { CONTENT_CHANGED, isBound, notedFlags } from '../files/void-values.ts';
import { assignments, catalogOf, placeKey } from '../schema/catalog.ts';
import { type Layout, layoutOf } from '../schema/layout.ts';
import { entriesOf, type Value } from '../values/value.ts';

/** The flag for a stored entry, by the error that it would get today. Any other is `out_of_range`. */
const FLAG_FOR: Record<string, string> = {
  unknown_option: 'option_removed',
  not_allowed: 'option_removed',
  unknown_subject: 'option_removed',
  unknown_field: 'not_in_schema',
};

/**
 * What is amiss with a file under the schema in force, as far as the viewer may see.
 * `brokenLinks` are the ids among its links that lead to no file for this viewer.
 */
export function flagsOf(viewer: Viewer, file: FileState, brokenLinks?: ReadonlySet<string>): Flag[] {
  const layout = layoutOf(viewer.config, file);
  const flags: Flag[] = [];
  for (const [key, { required }] of layout.uses) {
    const missing = required && file.kind === 'file' && own(file.fields, key) === undefined;
    if (missing && viewer.fields.has(key)) flags.push({ field: key, code: 'required_missing' });
  }
  for (const [key, value] of Object.entries(file.fields)) {
    const field = viewer.fields.get(key);
    if (!field) continue;
    const use = layout.uses.get(key);
    const code = use ? misfitCode(viewer.config, use.field, value) : 'not_in_schema';
    if (code) flags.push({ field: key, code });
    if (brokenLinks && linksIn(field, value).some((id) => brokenLinks.has(id))) {
      flags.push({ field: key, code: 'link_broken' });
    }
  }
  const noted = notedFlags(file)
    .filter((flag) => isShown(viewer, flag))
    .filter(({ duplicateOf }) => duplicateOf === undefined || viewer.has('read', duplicateOf))
    .map(({ candidates, ...flag }) =>
      candidates ? { ...flag, candidates: candidates.filter((place) => viewer.has('read', place)) } : flag,
    );
  return [...flags, ...attributeFlags(viewer, file, layout), ...categoryFlags(viewer.config, file), ...noted];
}

function isShown(viewer: Viewer, { field: key, code }: Flag): boolean {
  if (key === undefined) return true;
  const field = viewer.fields.get(key);
  return field !== undefined && (code !== CONTENT_CHANGED || isBound(field));
}

function misfitCode(config: Config, field: FieldDefinition, value: Value): string | undefined {
  const entries = entriesOf(value);
  const type = typeOf(field);
  for (const entry of entries) {
    const misfit = type.check?.(entry, field, config);
    if (misfit) return FLAG_FOR[misfit.code] ?? 'out_of_range';
  }
  return entries.length > mostEntries(field) ? 'out_of_range' : undefined;
}

/** An attribute is amiss if it is named after one of the file's fields, or if a category is strict. */
function attributeFlags(viewer: Viewer, file: FileState, layout: Layout): Flag[] {
  const strict = layout.categories.some(({ definition }) => definition.strict);
  return Object.keys(file.attributes)
    .filter((key) => strict || fieldNamed(viewer, layout, key) !== undefined)
    .map((key) => ({ field: attributeKey(key), code: 'not_in_schema' }));
}

/** The visible field of a layout that has this key or name, in any case. */
export function fieldNamed(viewer: Viewer, layout: Layout, name: string): FieldDefinition | undefined {
  const wanted = name.toLowerCase();
  const fields = [...layout.uses.values()]
    .map(({ field }) => field)
    .filter(({ key }) => viewer.fields.has(key));
  return (
    fields.find(({ key }) => key.toLowerCase() === wanted) ??
    fields.find((field) => field.name.toLowerCase() === wanted)
  );
}

function categoryFlags(config: Config, file: FileState): Flag[] {
  const assigned = file.kind === 'folder' && config.find(assignments, placeKey(file.share, file.path));
  if (!assigned || catalogOf(config).categories.has(assigned.category)) return [];
  return [{ code: 'category_deleted', category: assigned.category }];
}
