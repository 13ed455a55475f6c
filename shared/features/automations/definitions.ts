import type { Automation } from '../../contract/automations.ts';
import { eventMatches } from '../../contract/events.ts';
import { type Config, collection } from '../../model/config/config.ts';
import { settings } from '../../model/config/settings.ts';
import { memoize } from '../../util/concurrency.ts';
import { notFound } from '../../util/errors.ts';
import { quote, suggest } from '../../util/text.ts';

export interface StoredAutomation {
  definition: Automation;
  /** Tells this automation from a deleted one that had the same key. */
  id: string;
  /** When it was made or last switched on. Earlier events that are still under way are not for it. */
  since: string;
  /** When what sets it off last changed. Appointments made under another revision are void. */
  revision: string;
  webhookToken?: string;
  /** Users whom its approvals name, and who were deleted since it was saved. A namesake is not asked. */
  formerApprovers?: string[];
}

export const automations = collection<StoredAutomation>('automations');

export const enabledAutomations = memoize((config: Config): StoredAutomation[] =>
  config.all(automations).filter(({ definition }) => definition.enabled),
);

export function requireAutomation(config: Config, key: string): StoredAutomation {
  const stored = config.find(automations, key);
  if (!stored) throw notFound(`automation ${quote(key)}`);
  return stored;
}

export function describeUnknownAutomation(config: Config, key: string): string {
  return `There is no automation ${quote(key)}.${suggest(key, Object.keys(config.get(automations)))}`;
}

export function presentAutomation(url: string, { definition, webhookToken }: StoredAutomation): Automation {
  return webhookToken ? { ...definition, webhookUrl: `${url}/v1/hooks/${webhookToken}` } : definition;
}

export function isBlocking({ trigger }: Automation): boolean {
  return trigger.type === 'event' && trigger.blocking === true;
}

/** Whether publishing an event about a file could make any difference to an automation. */
export function listensTo(config: Config, event: string): boolean {
  return enabledAutomations(config).some(({ definition }) => {
    const { trigger } = definition;
    if (trigger.type !== 'event') return trigger.type === 'condition' || trigger.type === 'date';
    return !trigger.blocking && trigger.events.some((pattern) => eventMatches(pattern, event));
  });
}

export function timeZoneOf(config: Config, { trigger, timeZone }: Automation): string {
  if (trigger.type === 'schedule') return trigger.timeZone ?? timeZone ?? 'UTC';
  const ofTrigger = trigger.type === 'date' ? trigger.timeZone : undefined;
  return ofTrigger ?? timeZone ?? config.get(settings).timeZone;
}
