import type { StepOf } from '../../../contract/steps.ts';
import type { FieldChanges } from '../../../contract/values.ts';
import type { Viewer } from '../../../model/access/viewer.ts';
import { unknownField } from '../../../model/changes/change-values.ts';
import { applyEdit, editsIn } from '../../../model/changes/field-edits.ts';
import { plainContext } from '../../../model/field-types/field-values.ts';
import { mapValues } from '../../../util/collections.ts';
import type { StepType } from '../runs/step-type.ts';
import { isTemplate, renderText, renderValue, type Scope, templateFaults } from '../text/templates.ts';

const TEXT_TYPES = ['string', 'text', 'url', 'select'];

function render(changes: FieldChanges, viewer: Viewer, scope: Scope): FieldChanges {
  const renderField = (value: unknown, key: string): unknown => {
    const field = viewer.fields.get(key);
    if (!field || !TEXT_TYPES.includes(field.type)) return renderValue(value, scope);
    const asText = (entry: unknown): unknown =>
      typeof entry === 'string' ? renderText(entry, scope) : entry;
    if (Array.isArray(value)) return value.map(asText);
    return field.multiple ? renderValue(value, scope) : asText(value);
  };
  const { set = {}, fill = {}, append = {}, remove = {}, clear } = changes;
  return {
    set: mapValues(set, renderField),
    fill: mapValues(fill, renderField),
    append: mapValues(append, renderField) as FieldChanges['append'],
    remove: mapValues(remove, renderField) as FieldChanges['remove'],
    clear,
  };
}

export const setFields: StepType<StepOf<'setFields'>> = {
  mayBlock: true,

  validate: (step, viewer) => [
    ...templateFaults('file', step.file),
    ...editsIn(step).flatMap((edit) => {
      const field = viewer.fields.get(edit.key);
      if (!field) return [unknownField(viewer, edit.key)];
      if (isTemplate(edit)) return templateFaults(edit.key, edit);
      // A category may set another range or precision, so those are known only when there is a file.
      const { faults } = applyEdit(edit, field, plainContext(), viewer.config);
      return faults.filter(({ code }) => code !== 'out_of_range' && code !== 'wrong_precision');
    }),
  ],

  async run({ file: target, set, fill, append, remove, clear }, context) {
    const changes = { set, fill, append, remove, clear };
    const id = target === undefined ? context.requireFileId() : renderText(target, await context.scope());
    const isOwnFile = id === context.run.trigger.file?.id;
    // Rendered anew for each attempt at the write, so that a value which builds on another misses no change.
    const file = await context.stage.changeFields(id, context.author(), async (latest) =>
      isTemplate(changes)
        ? render(changes, context.viewer, await context.scope(isOwnFile ? latest : undefined))
        : changes,
    );
    return { version: file.version };
  },
};
