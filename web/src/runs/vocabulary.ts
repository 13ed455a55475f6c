import type { Step } from '../../../shared/contract/steps.ts';
import type { Trigger, TriggerOf } from '../../../shared/contract/triggers.ts';
import { words } from '../ui/format.ts';

/** How a type of trigger or step is offered. Its other properties are under "More options". */
export interface Kind {
  name: string;
  main: string[];
}

export const TRIGGERS: Record<Trigger['type'], Kind> = {
  event: { name: 'Something happens', main: ['events', 'share', 'path', 'fields'] },
  schedule: { name: 'On a schedule', main: ['days', 'times', 'interval', 'cron', 'timeZone', 'source'] },
  date: { name: 'A date comes near', main: ['field', 'before', 'after', 'time'] },
  condition: { name: 'A file or folder matches', main: ['share', 'path', 'extensions'] },
  manual: { name: 'Someone runs it', main: ['runnableBy', 'confirm', 'requireFiles', 'inputs'] },
  webhook: { name: 'A webhook is called', main: ['methods', 'respond'] },
  call: { name: 'Another automation calls it', main: ['respond'] },
};

export const STEPS: Record<Step['type'], Kind> = {
  setFields: { name: 'Set fields', main: ['set'] },
  move: { name: 'Move', main: ['destinations', 'onConflict'] },
  copy: { name: 'Copy', main: ['destinations', 'onConflict'] },
  delete: { name: 'Delete', main: ['path', 'source'] },
  createFolder: { name: 'Create a folder', main: ['destinations'] },
  email: { name: 'Send an email', main: ['to', 'subject', 'body'] },
  http: { name: 'Call a URL', main: ['url', 'method', 'body'] },
  script: { name: 'Run a script', main: ['code'] },
  condition: { name: 'Go on only if', main: ['filter', 'expression'] },
  search: { name: 'Search', main: ['text', 'filter', 'key'] },
  wait: { name: 'Wait', main: ['duration', 'until'] },
  approval: { name: 'Ask for approval', main: ['assignees', 'need', 'deadline', 'message', 'onReject'] },
  requestFile: { name: 'Ask for a file', main: ['assignee', 'destinations', 'message', 'deadline'] },
  requestMove: { name: 'Ask for a move', main: ['assignee', 'destinations', 'message', 'deadline'] },
  call: { name: 'Call an automation', main: ['automation', 'inputs'] },
  emit: { name: 'Publish an event', main: ['event', 'data'] },
  log: { name: 'Write to the log', main: ['message'] },
  fail: { name: 'Fail', main: ['message'] },
  extension: { name: 'Call an extension', main: ['name', 'options'] },
};

const LABELS: Record<string, string> = {
  if: 'Only if',
  fields: 'Changed fields',
  set: 'Set',
  fill: 'Fill where empty',
  url: 'URL',
  runnableBy: 'Who may run it',
  requireFiles: 'Needs chosen files',
  confirm: 'Confirmation',
  onConflict: 'If the name is taken',
  onFailure: 'If it fails',
  onReject: 'If it is rejected',
  need: 'Who must approve',
  share: 'Storage',
  allowSelf: 'Allow approving your own',
};

export function labelFor(property: string): string {
  return LABELS[property] ?? words(property);
}

export function stepName(type: string): string {
  return STEPS[type as Step['type']]?.name ?? words(type);
}

export const WEEKDAYS = ['Monday', 'Tuesday', 'Wednesday', 'Thursday', 'Friday', 'Saturday', 'Sunday'];

/** A weekday is a name, its first letters, or a number that is 0 or 7 for Sunday. */
function dayName(day: string | number): string {
  return typeof day === 'number' ? (WEEKDAYS.at(day - 1) ?? String(day)).slice(0, 3) : words(day.slice(0, 3));
}

function describeSchedule({ cron, interval, days, times = ['00:00'] }: TriggerOf<'schedule'>): string {
  if (cron) return `Cron ${cron}`;
  if (interval) return `Every ${words(interval).toLowerCase()}`;
  return `${days?.map(dayName).join(', ') ?? 'Every day'} at ${times.join(', ')}`;
}

export function describeTrigger(trigger: Trigger): string {
  if (trigger.type === 'event')
    return `${trigger.blocking ? 'Before: ' : ''}${trigger.events.map(words).join(', ')}`;
  if (trigger.type === 'schedule') return describeSchedule(trigger);
  if (trigger.type === 'date') {
    return [
      trigger.before && `${trigger.before} before`,
      trigger.after && `${trigger.after} after`,
      trigger.field,
    ]
      .filter(Boolean)
      .join(' ');
  }
  return TRIGGERS[trigger.type].name;
}
