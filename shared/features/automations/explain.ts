import type { Automation, Check } from '../../contract/automations.ts';
import type { Filter } from '../../contract/filter.ts';
import type { Viewer } from '../../model/access/viewer.ts';
import type { FileState } from '../../model/files/record.ts';
import { describeFilter } from '../../model/filter/describe.ts';
import { own } from '../../util/collections.ts';
import { Problem } from '../../util/errors.ts';
import { quote } from '../../util/text.ts';
import { timeZoneOf } from './definitions.ts';
import { passesFilter } from './filters.ts';
import { timesOf } from './time/cron.ts';
import { momentsOf } from './triggers/date.ts';
import { checksOfScope } from './triggers/scope.ts';

function checkTrigger(automation: Automation, { config }: Viewer, file: FileState): Check {
  const { trigger } = automation;
  const check = (passed: boolean, detail: string): Check => ({ check: 'trigger', passed, detail });
  if (trigger.type === 'event') {
    const canCome = trigger.events.some(
      (event) => !event.startsWith(file.kind === 'file' ? 'folder.' : 'file.'),
    );
    const narrowed = trigger.fields ? `, when ${trigger.fields.join(' or ')} changes` : '';
    const runs = `It runs on ${trigger.events.join(', ')}${narrowed}`;
    return check(canCome, canCome ? `${runs}.` : `${runs}, which a ${file.kind} never has.`);
  }
  if (trigger.type === 'date') {
    const ahead = momentsOf(config, automation, file).filter(({ lapses }) => lapses > Date.now());
    const times = ahead.map(({ due }) => new Date(due).toISOString());
    const value = own(file.fields, trigger.field);
    if (times.length > 0) return check(true, `Its time for this file is ${times.join(', ')}.`);
    return check(
      false,
      value === undefined ? `${trigger.field} is unset.` : `The time for ${quote(value)} has passed.`,
    );
  }
  if (trigger.type === 'webhook' || (trigger.type === 'schedule' && !trigger.source))
    return check(false, 'It runs without a file.');
  return check(true, `Its trigger is ${trigger.type}.`);
}

/** The parts that must all hold, each on its own. */
function partsOf(filter: Filter): Filter[] {
  return Object.entries(filter).flatMap(([key, part]) =>
    key === '_and' && Array.isArray(part) ? part.flatMap(partsOf) : [{ [key]: part }],
  );
}

function checkFilter(part: Filter, viewer: Viewer, file: FileState): Check {
  const [key = ''] = Object.keys(part);
  try {
    const passed = passesFilter(viewer, part, file);
    const value = own(file.fields, key);
    const actual = viewer.fields.has(key)
      ? `, since ${key} is ${value === undefined ? 'unset' : quote(value)}`
      : '';
    return {
      check: 'filter',
      passed,
      detail: `The condition ${describeFilter(part)} ${passed ? 'holds' : 'does not hold'}${actual}.`,
    };
  } catch (error) {
    if (!(error instanceof Problem)) throw error;
    return {
      check: 'filter',
      passed: false,
      detail: `The filter no longer fits the schema. ${error.message}`,
    };
  }
}

export function explain(
  automation: Automation,
  viewer: Viewer,
  file: FileState,
): { matches: boolean; reasons: Check[] } {
  const { enabled, filter = {} } = automation;
  const reasons = [
    { check: 'enabled', passed: enabled, detail: `It is switched ${enabled ? 'on' : 'off'}.` },
    ...(file.ignored ? [{ check: 'ignored', passed: false, detail: 'An ignore rule covers the file.' }] : []),
    checkTrigger(automation, viewer, file),
    ...checksOfScope(automation, viewer, file),
    ...partsOf(filter).map((part) => checkFilter(part, viewer, file)),
  ];
  return { matches: reasons.every(({ passed }) => passed), reasons };
}

export function nextTimes(automation: Automation, { config }: Viewer, from: number, count: number): string[] {
  if (automation.trigger.type !== 'schedule')
    throw new Problem(422, 'not_a_schedule', `Its trigger is ${automation.trigger.type}, not schedule.`);
  return timesOf(automation.trigger, timeZoneOf(config, automation), from)
    .take(count)
    .map((time) => new Date(time).toISOString())
    .toArray();
}
