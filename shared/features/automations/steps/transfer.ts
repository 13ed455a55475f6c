import type { StepOf } from '../../../contract/steps.ts';
import { extensionOf, isFolderPath, type Place } from '../../../model/files/paths.ts';
import { Problem } from '../../../util/errors.ts';
import { fault } from '../faults.ts';
import { transferFile } from '../files/actions.ts';
import { selectionFaults, selectSites } from '../files/select.ts';
import { filesOf, requireSubject, workThrough } from '../files/tasks.ts';
import type { StepContext } from '../runs/step-context.ts';
import type { StepType } from '../runs/step-type.ts';
import { rename, requireNewPath } from '../text/destinations.ts';

type TransferStep = StepOf<'move' | 'copy'>;

interface Task {
  kind: 'move' | 'copy';
  id: string;
  to: Place;
}

const MAX_RENAMES = 200;

async function plan(step: TransferStep, context: StepContext): Promise<Task[]> {
  requireSubject(step, context);
  const files = await filesOf(context, await selectSites(step, context, { allFiles: true }));
  return files.flatMap(({ site, name, id }) => {
    const paths = (step.destinations ?? ['./']).map((pattern) => {
      const path = site.destination(pattern, name);
      const cut = path.lastIndexOf('/') + 1;
      const newName = rename(isFolderPath(path) ? name : path.slice(cut), step, site.patterns(name));
      return requireNewPath(`${path.slice(0, cut)}${newName}`);
    });
    // The file itself goes to the first destination, once the others have their copies.
    const tasks = [...new Set(paths)].map(
      (path, index): Task => ({
        kind: index === 0 ? step.type : 'copy',
        id,
        to: { share: site.share, path },
      }),
    );
    return step.type === 'move' ? [...tasks.slice(1), ...tasks.slice(0, 1)] : tasks;
  });
}

/** "a.pdf" becomes "a (1).pdf". */
function numbered(path: string, number: number): string {
  const end = extensionOf(path) === undefined ? path.length : path.lastIndexOf('.');
  return number === 0 ? path : `${path.slice(0, end)} (${number})${path.slice(end)}`;
}

async function carryOut(
  { onConflict = 'fail', path, source }: TransferStep,
  context: StepContext,
  { kind, id, to }: Task,
): Promise<(Place & { id: string }) | undefined> {
  const author = context.author(id, to.share, to.path);
  for (let number = 0; ; number++) {
    try {
      const target = { ...to, path: numbered(to.path, number), overwrite: onConflict === 'overwrite' };
      const file = await transferFile(context, author, kind, id, target);
      return { id: file.id, share: file.share, path: file.path };
    } catch (error) {
      const code = error instanceof Problem ? error.code : undefined;
      const isGoneSinceListed = code === 'not_found' && (path ?? source) !== undefined;
      if (isGoneSinceListed || (code === 'destination_exists' && onConflict === 'skip')) return undefined;
      if (code !== 'destination_exists' || onConflict !== 'rename' || number === MAX_RENAMES) throw error;
    }
  }
}

/** Serves both `move` and `copy`. */
export const transfer: StepType<TransferStep> = {
  validate: (step) => [
    ...selectionFaults(step),
    ...(step.destinations || step.replaceFrom
      ? []
      : [fault('destinations', 'Give destinations or replaceFrom.', 'required')]),
  ],

  run: (step, context) =>
    workThrough(
      context,
      () => plan(step, context),
      async (task) => [await carryOut(step, context, task)],
    ),
};
