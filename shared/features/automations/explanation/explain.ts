import type { Automation, Check, Explanation } from '../../../contract/automations.ts';
import { eventMatches } from '../../../contract/events.ts';
import type { Services } from '../../../core/services.ts';
import type { Viewer } from '../../../model/access/viewer.ts';
import type { FileRecord } from '../../../model/files/record.ts';
import { isBlocking, type StoredAutomation } from '../definitions.ts';
import { type RunEvent, runKey, type StoredRun } from '../runs/run.ts';
import { runLists } from '../runs/store.ts';
import { readableTime } from '../text/readable.ts';
import { checksOfEvent, checksOfFile, checkTrigger } from './checks.ts';
import { pastEventsOf, RECORDED, VERSIONS_LOOKED_AT } from './past.ts';

const RUNS_LOOKED_AT = 200;

interface Question {
  automation: Automation;
  viewer: Viewer;
  file: FileRecord;
}

const allPass = (checks: Check[]): boolean => checks.every(({ passed }) => passed);

function standingChecks({ automation, viewer, file }: Question): Check[] {
  const { enabled } = automation;
  return [
    { check: 'enabled', passed: enabled, detail: `It is switched ${enabled ? 'on' : 'off'}.` },
    ...(file.ignored ? [{ check: 'ignored', passed: false, detail: 'An ignore rule covers the file.' }] : []),
    checkTrigger(automation, viewer, file),
  ];
}

function checksAt(question: Question, event: RunEvent): Check[] {
  const { automation, viewer, file } = question;
  return [
    ...standingChecks(question),
    ...checksOfEvent(automation, viewer, event),
    ...checksOfFile(automation, viewer, event.file ?? file, event),
  ];
}

function checksNow(question: Question): Check[] {
  return [...standingChecks(question), ...checksOfFile(question.automation, question.viewer, question.file)];
}

function judged(reasons: Check[], summary: string, more: Partial<Explanation> = {}): Explanation {
  return { matches: allPass(reasons), reasons, summary, event: null, run: null, ...more };
}

function asItIsNow(question: Question, ifItApplies: string): Explanation {
  const reasons = checksNow(question);
  return judged(reasons, allPass(reasons) ? ifItApplies : 'It does not apply to this file.');
}

async function latestRun(services: Services, { automation, file }: Question): Promise<StoredRun | undefined> {
  const listed = await services.state.query(runLists.ofFile(file.id), {
    descending: true,
    limit: RUNS_LOOKED_AT,
  });
  const runs = await services.state.getMany(listed.map(({ value }) => runKey(value)));
  return runs.find((stored) => stored?.value.automation === automation.key)?.value;
}

function aboutRun(question: Question, run: StoredRun, reasons: Check[]): Explanation {
  const began = `It ran for this file on ${readableTime(question.viewer.config, run.createdAt)}`;
  const state = ['succeeded', 'failed'].includes(run.status) ? run.status : `is ${run.status}`;
  const { type, at } = run.trigger;
  const summary = [`${began}, and the run ${state}.`, run.reason].filter(Boolean).join(' ');
  return judged(reasons, summary, { run: run.id, event: { type, at } });
}

/** Judges the event that came nearest to triggering it, and of equals the latest. */
function aboutEvents(question: Question, events: RunEvent[]): Explanation | undefined {
  const failures = ({ reasons }: { reasons: Check[] }): number =>
    reasons.filter(({ passed }) => !passed).length;
  const [nearest] = events
    .map((event) => ({ event, reasons: checksAt(question, event) }))
    .sort((left, right) => failures(left) - failures(right));
  if (!nearest) return undefined;
  const { reasons, event } = nearest;
  const when = `${event.type} on ${readableTime(question.viewer.config, event.at)}`;
  const fitsNow = allPass(checksNow(question)) ? ' The file fits now, so a backfill would run it.' : '';
  const summary = allPass(reasons)
    ? `It fits ${when}. Its run has not begun yet, or is no longer kept.`
    : `It did not run on ${when}.${fitsNow}`;
  return judged(reasons, summary, { event: { type: event.type, at: event.at } });
}

function withoutEvent(question: Question, wanted: string[]): Explanation {
  const detail = `This file has had no event ${wanted.join(' or ')}.`;
  return judged([...checksNow(question), { check: 'event', passed: false, detail }], detail);
}

/** Says why an automation did or did not run for a file. */
export async function explain(
  services: Services,
  viewer: Viewer,
  { definition: automation, revision }: StoredAutomation,
  file: FileRecord,
): Promise<Explanation> {
  const question = { automation, viewer, file };
  const { trigger } = automation;
  const applies = 'It applies to this file, and runs when its trigger fires.';
  if (isBlocking(automation) || !automation.enabled) return asItIsNow(question, applies);
  const run = await latestRun(services, question);
  if (trigger.type !== 'event')
    return run ? aboutRun(question, run, checksNow(question)) : asItIsNow(question, applies);

  const isWanted = ({ type }: RunEvent): boolean =>
    trigger.events.some((pattern) => eventMatches(pattern, type));
  const events = (await pastEventsOf(services, file)).filter(isWanted);
  // What came before the trigger or the filter last changed was not judged by them.
  const heard = events.filter(({ at }) => at >= revision);
  if (run && isWanted(run.trigger) && run.trigger.at >= revision) {
    const later = aboutEvents(
      question,
      heard.filter(({ at }) => at > run.createdAt),
    );
    return later ?? aboutRun(question, run, checksAt(question, run.trigger));
  }
  const explanation = aboutEvents(question, heard);
  if (explanation) return explanation;

  const isKnown = trigger.events.every((name) => RECORDED.test(name)) && file.version <= VERSIONS_LOOKED_AT;
  if (events.length === 0 && isKnown) return withoutEvent(question, trigger.events);
  const since = `since its trigger was saved on ${readableTime(viewer.config, revision)}`;
  return asItIsNow(
    question,
    `It fits this file, which has had no such event ${since}. A backfill would run it.`,
  );
}
