import type { StepOf } from '../../contract/automations.ts';
import { Problem } from '../../errors.ts';
import { unknownField } from '../../files/change-values.ts';
import { applyEdit, editsIn } from '../../files/field-edits.ts';
import { writeFile } from '../../files/write.ts';
import { plainContext } from '../../schema/field-values.ts';
import type { StepType } from './step-type.ts';

export const setFields: StepType<StepOf<'setFields'>> = {
  validate: (step, viewer) =>
    editsIn(step).flatMap((edit) => {
      const field = viewer.fields.get(edit.key);
      if (!field) return [unknownField(viewer, edit.key)];
      // A category may set another range or precision, so those are known only when there is a file.
      const { faults } = applyEdit(edit, field, plainContext(), viewer.config);
      return faults.filter(({ code }) => code !== 'out_of_range' && code !== 'wrong_precision');
    }),

  async run(step, { services, event, author }) {
    if (!event.file)
      throw new Problem(422, 'no_file', `The event ${event.type} has no file to set fields on.`);
    const { file } = await writeFile(services, {
      id: event.file.id,
      author,
      plan: () => ({ changes: step }),
    });
    return { version: file.version };
  },
};
