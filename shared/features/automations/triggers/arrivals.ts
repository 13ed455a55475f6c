import type { Automation } from '../../../contract/automations.ts';
import type { Step, StepOf } from '../../../contract/steps.ts';
import type { Services } from '../../../core/services.ts';
import { viewerOf } from '../../../model/access/viewer.ts';
import type { Config } from '../../../model/config/config.ts';
import { SYSTEM } from '../../../model/files/caller.ts';
import { type FieldstoneEvent, sourceOf } from '../../../model/files/event.ts';
import { foldersAround, nameOf, parentOf } from '../../../model/files/paths.ts';
import { blankFile, type FileState } from '../../../model/files/record.ts';
import { derivedId } from '../../../util/ids.ts';
import { occupantOf } from '../../ingest/records/pointers.ts';
import { matchesName } from '../globs.ts';
import { occasion, type StoredRun } from '../runs/run.ts';
import { runIf } from './filtered-run.ts';
import { appliesTo, isInScope, selectsFolders } from './scope.ts';

type RequestStep = StepOf<'requestFile' | 'requestMove'>;

const ARRIVALS = ['file.uploaded', 'file.moved', 'file.copied', 'file.crawled'];

function asksPerFile(step: Step): step is RequestStep {
  if (step.type === 'requestFile') return step.source !== undefined;
  return step.type === 'requestMove' && (step.source ?? step.path) !== undefined;
}

/** The steps of a condition on folders that are repeated for each file that arrives. An approval is not passed by. */
export function standingRequests({ trigger, steps }: Automation): RequestStep[] {
  if (!selectsFolders(trigger)) return [];
  const approval = steps.findIndex(({ type }) => type === 'approval');
  return (approval === -1 ? steps : steps.slice(0, approval)).filter(asksPerFile);
}

/** A source with tokens or templates is known only when the step runs. */
function mayConcern(step: RequestStep, event: FieldstoneEvent, file: FileState): boolean {
  const { source = '*' } = step;
  const selects = (path: string): boolean => /%|\{\{/.test(source) || matchesName(source, nameOf(path));
  const from = event.type === 'file.moved' ? sourceOf(event) : undefined;
  const isRenamed = from?.share === file.share && parentOf(from.path) === parentOf(file.path);
  // The request to move a file follows it through a rename.
  if (isRenamed && step.type === 'requestMove' && selects(from.path)) return false;
  return selects(file.path) && (step.share ?? file.share) === file.share;
}

/** The requests, and the earlier steps that decide whether they are made or what they say. */
function stepsToRepeat({ steps }: Automation, requests: Step[]): number[] {
  const needed = new Set(requests);
  for (const [index, step] of [...steps.entries()].reverse()) {
    const later = steps.slice(index + 1).filter((other) => needed.has(other));
    const isNamed = step.key !== undefined && JSON.stringify(later).includes(`steps.${step.key}`);
    const isLast = later[0] === steps[index + 1] && /\{\{[^}]*\blast\b/.test(JSON.stringify(later[0] ?? ''));
    const givesValue = (step.type === 'search' || step.type === 'script') && (isNamed || isLast);
    if (later.length > 0 && (step.type === 'condition' || givesValue)) needed.add(step);
  }
  return steps.flatMap((step, index) => (needed.has(step) ? [index] : []));
}

/** The runs that give a file its requests when it arrives in a folder which matches a condition. */
export async function followArrival(
  services: Services,
  config: Config,
  automation: Automation,
  event: FieldstoneEvent,
): Promise<StoredRun[]> {
  const { file, at, user, causes } = event;
  if (file?.kind !== 'file' || file.ignored || !ARRIVALS.includes(event.type)) return [];
  const requests = standingRequests(automation).filter((step) => mayConcern(step, event, file));
  const viewer = viewerOf(config, SYSTEM);
  const runs: StoredRun[] = [];
  for (const path of foldersAround(file.path)) {
    // Only a step with a path looks beyond the folder itself.
    const here = requests.filter((step) => step.path !== undefined || path === parentOf(file.path));
    const place = { share: file.share, path };
    if (here.length === 0 || !isInScope(automation, viewer, blankFile('', place))) continue;
    // A folder that has no record yet is still to get its own run, which finds the file.
    const { record: folder } = await occupantOf(services, place);
    if (!folder) continue;
    const cause = occasion(derivedId(event.id, folder.id), 'condition', folder, { at, user, causes });
    const arrival = { path: file.path, steps: stepsToRepeat(automation, here) };
    const found = runIf(config, automation, cause, () => appliesTo(automation, viewer, folder));
    runs.push(...found.map((run) => ({ ...run, arrival })));
  }
  return runs;
}
