import type { Automation } from '../../contract/automations.ts';
import type { DryRun } from '../../contract/runs.ts';
import type { Services } from '../../core/services.ts';
import { actorOf, type Viewer, viewerOf } from '../../model/access/viewer.ts';
import { acceptedFrom, differingFields } from '../../model/changes/plan.ts';
import { SYSTEM } from '../../model/files/caller.ts';
import { changesOf, eventFile } from '../../model/files/event.ts';
import type { FileState } from '../../model/files/record.ts';
import { sameValue } from '../../model/values/value.ts';
import { own } from '../../util/collections.ts';
import { invalid, type Problem } from '../../util/errors.ts';
import { SECOND } from '../../util/time.ts';
import { type BlockingQuestion, blockingAutomations, type Rewrites } from './blocking.ts';
import type { DryRunQuestion } from './dry-run.ts';
import { Rehearsal } from './engine/rehearsal.ts';
import { passesFilter } from './filters.ts';
import { refusalFor } from './refusal.ts';
import { newRun, presentRun, type RunEvent, type StoredRun } from './runs/run.ts';
import { storeRuns } from './runs/store.ts';
import { poolOf } from './scripts/pool.ts';
import { isTriggeredBy } from './triggers/event.ts';
import { runIf } from './triggers/filtered-run.ts';

export type HookQuestion = BlockingQuestion | DryRunQuestion;

const BLOCKING_MS = 2 * SECOND;
const DRY_RUN_MS = 20 * SECOND;

/** Runs steps while a caller waits, on a stage where they change nothing. */
export function answerHook(services: Services, question: HookQuestion): Promise<Rewrites | DryRun> {
  return question.type === 'blocking' ? hearRules(services, question) : rehearse(services, question);
}

async function rehearse(services: Services, { automation, event, extras }: DryRunQuestion): Promise<DryRun> {
  const config = await services.config.latest();
  const stage = new Rehearsal(services, 'dry', Date.now() + DRY_RUN_MS);
  const { file, path, status, reason, steps, logs } = presentRun(
    await stage.play(newRun(config, automation, event, extras)),
  );
  return { file, path, status, reason, steps, logs, effects: stage.effects };
}

/** The event as the next rule is to see it. */
function rewritten(event: RunEvent, file: FileState): RunEvent {
  const proposed = event.file as FileState;
  const changes = { ...changesOf(event) };
  for (const key of differingFields(proposed, file)) {
    const { from } = own(changes, key) ?? { from: own(proposed.fields, key) ?? null };
    changes[key] = { from, to: own(file.fields, key) ?? null };
    if (sameValue(from, changes[key].to)) delete changes[key];
  }
  return { ...event, file: eventFile(file), changes };
}

async function refuse(
  services: Services,
  { config }: Viewer,
  rule: Automation,
  run: StoredRun,
): Promise<Problem> {
  await storeRuns(services, [{ ...run, blocking: true }]);
  const detail = await refusalFor(services, actorOf(config, run.trigger), rule, run);
  return invalid('blocked', [{ code: 'blocked', detail }]);
}

async function hearRule(
  services: Services,
  viewer: Viewer,
  rule: Automation,
  event: RunEvent,
): Promise<Rehearsal | undefined> {
  const [first] = runIf(
    viewer.config,
    rule,
    event,
    () => isTriggeredBy(rule, viewer, event) && passesFilter(viewer, rule.filter, event.file),
  );
  if (!first) return undefined;
  // A cold start is not the rule's doing, and does not count against its time.
  if (rule.steps.some(({ type }) => type === 'script')) await poolOf(services).warm();
  const stage = new Rehearsal(services, 'blocking', Date.now() + BLOCKING_MS, event.file);
  const run = await stage.play(first);
  if (run.status !== 'succeeded') throw await refuse(services, viewer, rule, run);
  return stage;
}

async function hearRules(
  services: Services,
  { event: proposal, configVersion }: BlockingQuestion,
): Promise<Rewrites> {
  const cached = await services.config.current();
  const config = cached.version >= configVersion ? cached : await services.config.latest();
  const proposed = proposal.file as FileState;
  const images: Rewrites['images'] = [];
  let event = proposal;
  for (const rule of blockingAutomations(config)) {
    const stage = await hearRule(services, viewerOf(config, SYSTEM), rule, event);
    if (!stage) continue;
    event = rewritten(event, (await stage.readFile(proposed.id)) as FileState);
    images.push(...stage.images);
  }

  const file = event.file as FileState;
  return { values: acceptedFrom(file, differingFields(proposed, file)), images };
}
