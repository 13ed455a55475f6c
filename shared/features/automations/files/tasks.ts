import { mapConcurrently } from '../../../util/concurrency.ts';
import { SECOND } from '../../../util/time.ts';
import { TransferUnderWay } from '../../transfers/actions.ts';
import { failure } from '../faults.ts';
import type { StepContext } from '../runs/step-context.ts';
import { Pause } from '../runs/step-type.ts';
import { fileAt } from './actions.ts';
import { MAX_SELECTED, type Site } from './select.ts';

const TASKS_PER_CHECKPOINT = 50;
const LISTED_IN_RESULT = 100;

interface Progress<Task, Item> {
  tasks: Task[];
  next: number;
  count: number;
  skipped: number;
  items: Item[];
}

/** What a task did, with `undefined` for each thing that it skipped. */
type Done<Item> = (Item | undefined)[];

/**
 * Plans a step's work once and stores the plan, since the work itself changes what would be selected.
 * Then it works through the plan, over as many invocations as that takes.
 */
export async function workThrough<Task, Item>(
  context: StepContext,
  plan: () => Promise<Task[]>,
  work: (task: Task, index: number) => Promise<Done<Item>>,
): Promise<Pause | { count: number; skipped: number; items: Item[] }> {
  const { stage } = context;
  let progress = context.memo as Progress<Task, Item> | undefined;
  if (!progress) {
    progress = { tasks: requireFew(await plan()), next: 0, count: 0, skipped: 0, items: [] };
    if (progress.tasks.length > 0) await context.remember(progress);
  }

  while (progress.next < progress.tasks.length) {
    if (Date.now() >= stage.deadline) return new Pause(Date.now());
    try {
      progress = advanced(progress, await work(progress.tasks[progress.next] as Task, progress.next));
    } catch (error) {
      if (error instanceof TransferUnderWay) return new Pause(Date.now() + 5 * SECOND);
      throw error;
    }
    context.memo = progress;
    if (progress.next % TASKS_PER_CHECKPOINT === 0) await context.remember(progress);
  }
  const { count, skipped, items } = progress;
  return { count, skipped, items };
}

function advanced<Task, Item>(progress: Progress<Task, Item>, done: Done<Item>): Progress<Task, Item> {
  const items = done.filter((item) => item !== undefined);
  return {
    tasks: progress.tasks,
    next: progress.next + 1,
    count: progress.count + items.length,
    skipped: progress.skipped + done.length - items.length,
    items: [...progress.items, ...items].slice(0, LISTED_IN_RESULT),
  };
}

function requireFew<T>(items: T[]): T[] {
  if (items.length > MAX_SELECTED)
    throw failure(
      'too_many',
      `A step works on at most ${MAX_SELECTED} files, not ${items.length}. Give a limit.`,
    );
  return items;
}

export interface SelectedFile {
  site: Site;
  name: string;
  id: string;
}

/** The files of some sites with their ids. */
export async function filesOf(context: StepContext, sites: Site[]): Promise<SelectedFile[]> {
  const named = requireFew(sites.flatMap((site) => site.names.map((name) => ({ site, name }))));
  const files = await mapConcurrently(named, 16, async ({ site, name }) => {
    const id = site.file ?? (await fileAt(context, { share: site.share, path: `${site.folder}${name}` }))?.id;
    return id === undefined ? [] : [{ site, name, id }];
  });
  return files.flat();
}

/** A step with neither `path` nor `source` works on the run's file, so there must be one. */
export function requireSubject(
  { path, source }: { path?: string; source?: string },
  { run }: StepContext,
): void {
  if (path === undefined && source === undefined && run.trigger.file?.kind !== 'file')
    throw failure('no_file', 'The run has no file, so this step needs a path or a source.');
}
