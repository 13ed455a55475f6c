import { randomBytes } from 'node:crypto';
import type { Automation } from '../../contract/automations.ts';
import type { Services } from '../../core/services.ts';
import { sameValue } from '../../model/values/value.ts';
import { notFound, Problem } from '../../util/errors.ts';
import { randomId } from '../../util/ids.ts';
import { quote } from '../../util/text.ts';
import { nowIso } from '../../util/time.ts';
import { extensionStep } from '../extensions/load.ts';
import { allSteps } from './branches.ts';
import { automations, requireAutomation, type StoredAutomation } from './definitions.ts';
import { requireValid } from './validate.ts';

function newToken(): string {
  return randomBytes(24).toString('base64url');
}

function whatSetsOff({ enabled, trigger, filter, timeZone }: Automation): unknown {
  // A schedule reads its filter when it fires, and an edit must not cost it a time that is just due.
  return JSON.parse(
    JSON.stringify({ enabled, trigger, timeZone, filter: trigger.type === 'schedule' ? undefined : filter }),
  );
}

export async function putAutomation(
  services: Services,
  user: string | null,
  { webhookUrl: _webhookUrl, warnings: _warnings, ...definition }: Automation & { warnings?: unknown },
): Promise<StoredAutomation> {
  for (const step of allSteps(definition)) {
    if (step.type === 'extension') await extensionStep(services, step.name);
  }
  return services.config.change(user, (edit) => {
    requireValid(services, edit, definition);
    const existing = edit.find(automations, definition.key);
    const isSameTrigger = existing && sameValue(whatSetsOff(existing.definition), whatSetsOff(definition));
    const stored = {
      definition,
      id: existing?.id ?? randomId(),
      since: existing?.definition.enabled ? existing.since : nowIso(),
      revision: isSameTrigger ? existing.revision : nowIso(),
      webhookToken:
        definition.trigger.type === 'webhook' ? (existing?.webhookToken ?? newToken()) : undefined,
    };
    edit.put(automations, definition.key, stored);
    return stored;
  });
}

export function deleteAutomation(services: Services, user: string | null, key: string): Promise<void> {
  return services.config.change(user, (edit) => {
    if (!edit.remove(automations, key)) throw notFound(`automation ${quote(key)}`);
  });
}

export function rotateWebhook(
  services: Services,
  user: string | null,
  key: string,
): Promise<StoredAutomation> {
  return services.config.change(user, (edit) => {
    const existing = requireAutomation(edit, key);
    if (!existing.webhookToken) throw new Problem(409, 'not_a_webhook', 'This automation has no webhook.');
    const rotated = { ...existing, webhookToken: newToken() };
    edit.put(automations, key, rotated);
    return rotated;
  });
}
