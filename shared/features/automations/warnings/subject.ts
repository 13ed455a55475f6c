import type { Automation } from '../../../contract/automations.ts';
import type { Warning } from '../../../contract/common.ts';
import { eventMatches, eventNames } from '../../../contract/events.ts';
import type { Step } from '../../../contract/steps.ts';
import type { Trigger } from '../../../contract/triggers.ts';
import type { Viewer } from '../../../model/access/viewer.ts';

/** The automation that is being looked over. */
export interface Subject {
  viewer: Viewer;
  automation: Automation;
}

export function warnIf(isWrong: unknown, code: string, detail: string): Warning[] {
  return isWrong ? [{ code, detail }] : [];
}

/** The names of the events that a trigger hears, with the wildcards worked out. */
export function eventsOf(trigger: Trigger): string[] {
  if (trigger.type !== 'event') return [];
  const custom = trigger.events.filter((pattern) => /^(custom\.|\*$)/.test(pattern)).map(() => 'custom.NAME');
  return [
    ...eventNames.filter((name) => trigger.events.some((pattern) => eventMatches(pattern, name))),
    ...custom,
  ];
}

const WITHOUT_FILE = /^(user|schema|config|mail)\./;

export function neverHasFile(trigger: Trigger): boolean {
  if (trigger.type === 'event') return eventsOf(trigger).every((name) => WITHOUT_FILE.test(name));
  return trigger.type === 'webhook' || (trigger.type === 'schedule' && !trigger.source);
}

/** The text in a step's own properties, without its branches. */
export function textsOf(step: Step): string[] {
  const textsIn = (value: unknown): string[] => {
    if (typeof value === 'string') return [value];
    return typeof value === 'object' && value !== null ? Object.values(value).flatMap(textsIn) : [];
  };
  return Object.entries(step).flatMap(([name, value]) =>
    /^on(Failure|Reject)$/.test(name) ? [] : textsIn(value),
  );
}

/** The keys after `file.fields.` in some text. */
export function fieldsReadIn(texts: string[]): string[] {
  return texts.flatMap((text) =>
    Array.from(text.matchAll(/\bfile\.fields\.([A-Za-z][\w-]*)/g), ([, key = '']) => key),
  );
}
