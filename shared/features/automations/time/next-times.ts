import type { Automation } from '../../../contract/automations.ts';
import type { Viewer } from '../../../model/access/viewer.ts';
import { Problem } from '../../../util/errors.ts';
import { timeZoneOf } from '../definitions.ts';
import { timesOf } from './cron.ts';

export function nextTimes(automation: Automation, { config }: Viewer, from: number, count: number): string[] {
  if (automation.trigger.type !== 'schedule')
    throw new Problem(422, 'not_a_schedule', `Its trigger is ${automation.trigger.type}, not schedule.`);
  return timesOf(automation.trigger, timeZoneOf(config, automation), from)
    .take(count)
    .map((time) => new Date(time).toISOString())
    .toArray();
}
