import type { Automation, Check } from '../../../contract/automations.ts';
import type { Warning } from '../../../contract/common.ts';
import type { Filter } from '../../../contract/filter.ts';
import type { Viewer } from '../../../model/access/viewer.ts';
import { changesOf, sourceOf } from '../../../model/files/event.ts';
import type { FileState } from '../../../model/files/record.ts';
import { own } from '../../../util/collections.ts';
import { Problem } from '../../../util/errors.ts';
import { quote } from '../../../util/text.ts';
import { passesFilter } from '../filters.ts';
import { matchesPath } from '../globs.ts';
import type { RunEvent } from '../runs/run.ts';
import { readableTime, readableValue } from '../text/readable.ts';
import { momentsOf } from '../triggers/date.ts';
import { checksOfScope } from '../triggers/scope.ts';
import { describeFilter, describeValues } from './conditions.ts';

const OCCASIONS: Record<string, string> = {
  uploaded: 'At the upload',
  indexed: 'When it had been read',
  copied: 'When it was copied here',
  moved: 'After the move',
  created: 'When it was made',
  fields_changed: 'After the change',
};

/** How a sentence about the file at an event begins. */
function occasionOf({ type }: RunEvent): string {
  return own(OCCASIONS, type.replace(/^(file|folder)\./, '')) ?? `At ${type}`;
}

function fieldNames({ fields }: Viewer, keys: string[]): string {
  return keys.map((key) => fields.get(key)?.name ?? key).join(' or ');
}

function checkDate(automation: Automation, viewer: Viewer, key: string, file: FileState): [boolean, string] {
  const { config, fields } = viewer;
  const ahead = momentsOf(config, automation, file).filter(({ lapses }) => lapses > Date.now());
  if (ahead.length > 0)
    return [
      true,
      `Its time for this file is ${ahead.map(({ due }) => readableTime(config, due)).join('; ')}.`,
    ];
  const value = own(file.fields, key);
  return value === undefined
    ? [false, `${fieldNames(viewer, [key])} is not set.`]
    : [false, `The time for ${readableValue(config, fields.get(key), value)} has passed.`];
}

/** Whether the trigger can fire for such a file at all. */
export function checkTrigger(automation: Automation, viewer: Viewer, file: FileState): Check {
  const { trigger } = automation;
  const check = (passed: boolean, detail: string): Check => ({ check: 'trigger', passed, detail });
  if (trigger.type === 'event') {
    const canCome = trigger.events.some(
      (event) => !event.startsWith(file.kind === 'file' ? 'folder.' : 'file.'),
    );
    const narrowed = trigger.fields ? `, when ${fieldNames(viewer, trigger.fields)} changes` : '';
    const runs = `It runs on ${trigger.events.join(', ')}${narrowed}`;
    return check(canCome, canCome ? `${runs}.` : `${runs}, which a ${file.kind} never has.`);
  }
  if (trigger.type === 'date') return check(...checkDate(automation, viewer, trigger.field, file));
  if (trigger.type === 'webhook' || (trigger.type === 'schedule' && !trigger.source))
    return check(false, 'It runs without a file.');
  return check(true, `Its trigger is ${trigger.type}.`);
}

/** What an event trigger asks of the event itself. */
export function checksOfEvent({ trigger }: Automation, viewer: Viewer, event: RunEvent): Check[] {
  if (trigger.type !== 'event') return [];
  const { fields, fromPath } = trigger;
  const checks: Check[] = [];
  if (fields) {
    const changed = fields.filter((key) => Object.hasOwn(changesOf(event), key));
    const passed = changed.length > 0;
    const what = passed
      ? `${fieldNames(viewer, changed)} had changed`
      : `${fieldNames(viewer, fields)} had not changed`;
    checks.push({ check: 'fields', passed, detail: `${occasionOf(event)}, ${what}.` });
  }
  if (fromPath !== undefined) {
    const source = sourceOf(event)?.path;
    const came = source === undefined ? 'came from no known path' : `came from ${quote(source)}`;
    const passed = source !== undefined && matchesPath(fromPath, source);
    checks.push({ check: 'fromPath', passed, detail: `It must come from ${quote(fromPath)}, and ${came}.` });
  }
  return checks;
}

/** The parts that must all hold, each on its own. */
function partsOf(filter: Filter): Filter[] {
  return Object.entries(filter).flatMap(([key, part]) =>
    key === '_and' && Array.isArray(part) ? part.flatMap(partsOf) : [{ [key]: part }],
  );
}

function describeOutcome(
  part: Filter,
  viewer: Viewer,
  file: FileState,
  passed: boolean,
  event?: RunEvent,
): string {
  const condition = `condition that ${describeFilter(viewer, part)}`;
  const values = describeValues(viewer, part, file, event ? 'was' : 'is').join(' and ');
  if (!event)
    return `The ${condition} ${passed ? 'holds' : 'does not hold'}${values && `, since ${values}`}.`;
  return `${occasionOf(event)}, ${values && `${values}, so `}the ${condition} ${passed ? 'held' : 'did not hold'}.`;
}

function checkFilter(part: Filter, viewer: Viewer, file: FileState, event?: RunEvent): Check {
  try {
    const passed = passesFilter(viewer, part, file);
    return { check: 'filter', passed, detail: describeOutcome(part, viewer, file, passed, event) };
  } catch (error) {
    if (!(error instanceof Problem)) throw error;
    return {
      check: 'filter',
      passed: false,
      detail: `The filter no longer fits the schema. ${error.message}`,
    };
  }
}

/** What the trigger's scope and the filter ask of a file: as it is now, or as an event left it. */
export function checksOfFile(
  automation: Automation,
  viewer: Viewer,
  file: FileState,
  event?: RunEvent,
): Check[] {
  return [
    ...checksOfScope(automation, viewer, file, event ? 'was' : 'is'),
    ...partsOf(automation.filter ?? {}).map((part) => checkFilter(part, viewer, file, event)),
  ];
}

/** A dry run takes the steps whether or not the file fits, and must not pass for proof that it does. */
export function warningsAboutFile(automation: Automation, viewer: Viewer, file: FileState): Warning[] {
  return checksOfFile(automation, viewer, file)
    .filter(({ passed }) => !passed)
    .map(({ detail }) => ({ code: 'does_not_apply', detail: `It would not run on this file. ${detail}` }));
}
