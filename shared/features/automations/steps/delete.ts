import type { StepOf } from '../../../contract/steps.ts';
import { Problem } from '../../../util/errors.ts';
import { removeFile } from '../files/actions.ts';
import { selectionFaults, selectSites } from '../files/select.ts';
import { filesOf, requireSubject, workThrough } from '../files/tasks.ts';
import type { StepType } from '../runs/step-type.ts';

export const deleteFiles: StepType<StepOf<'delete'>> = {
  validate: selectionFaults,

  run(step, context) {
    requireSubject(step, context);
    const plan = async (): Promise<string[]> =>
      (await filesOf(context, await selectSites(step, context, { allFiles: true }))).map(({ id }) => id);
    return workThrough(context, plan, async (id) => {
      try {
        const { share, path } = await removeFile(context, context.author(id), id);
        return [{ id, share, path }];
      } catch (error) {
        if (error instanceof Problem && error.code === 'not_found') return [undefined];
        throw error;
      }
    });
  },
};
