import type { BulkRequest } from '../../contract/bulk.ts';
import type { FieldDefinition } from '../../contract/fields.ts';
import type { Viewer } from '../../model/access/viewer.ts';
import { unknownField } from '../../model/changes/change-values.ts';
import { applyEdit, editsIn } from '../../model/changes/field-edits.ts';
import { plainContext } from '../../model/field-types/field-values.ts';
import { catalogOf } from '../../model/schema/catalog.ts';
import { type Fault, invalid, invalidField } from '../../util/errors.ts';
import { selectionOf } from '../search/search.ts';

/** The field as it is defined, and as each category that narrows it gives it. */
function formsOf(viewer: Viewer, field: FieldDefinition): FieldDefinition[] {
  const uses = [...catalogOf(viewer.config).categories.values()].flatMap((category) => category.uses);
  return [...new Set([field, ...uses.filter((use) => use.field.key === field.key).map((use) => use.field)])];
}

/** Refuses at once what would fail on every file. */
export function checkBulkEdit(viewer: Viewer, request: BulkRequest): void {
  const { ids, filter, text, share, folder } = request;
  const searches = [filter, text, share, folder].some((part) => part !== undefined);
  if (searches === (ids !== undefined)) {
    const detail = 'Say which files to change, by a filter or else by ids. The filter {} selects all.';
    throw invalidField('filter', searches ? 'conflicting_changes' : 'required', detail);
  }
  selectionOf(viewer, request);

  const edits = editsIn(request);
  if (edits.length === 0) throw invalidField('set', 'required', 'Give set, fill, append, remove or clear.');
  const faults = edits.flatMap((edit): Fault[] => {
    const field = viewer.fields.get(edit.key);
    if (!field) return [unknownField(viewer, edit.key)];
    const tries = formsOf(viewer, field).map(
      (form) => applyEdit(edit, form, plainContext(), viewer.config).faults,
    );
    return tries.some((found) => found.length === 0) ? [] : (tries[0] ?? []);
  });
  if (faults.length > 0) throw invalid('invalid_values', faults);
}
