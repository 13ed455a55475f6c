import * as z from 'zod';
import type { Services } from '../../core/services.ts';
import type { EventDetail } from '../../core/storage/bus.ts';
import { viewerOf } from '../../model/access/viewer.ts';
import type { Config } from '../../model/config/config.ts';
import { SYSTEM } from '../../model/files/caller.ts';
import type { FieldstoneEvent } from '../../model/files/event.ts';
import { followApprovals } from './approvals/lifecycle.ts';
import { automations, enabledAutomations, isBlocking, type StoredAutomation } from './definitions.ts';
import { passesFilter } from './filters.ts';
import { settleRequests } from './requests/lifecycle.ts';
import type { StoredRun } from './runs/run.ts';
import { startRuns } from './runs/store.ts';
import { followArrival } from './triggers/arrivals.ts';
import { followCondition } from './triggers/condition.ts';
import { followDates } from './triggers/date.ts';
import { isTriggeredBy } from './triggers/event.ts';
import { afterRuns } from './triggers/extension-hooks.ts';
import { runIf } from './triggers/filtered-run.ts';
import { arm } from './triggers/recurring.ts';

const Delivery = z.object({ detail: z.looseObject({ id: z.string(), type: z.string() }) });

/** Acts on an event from the bus: starts runs, books appointments, closes requests and voids decisions. */
export async function dispatch(services: Services, message: unknown): Promise<void> {
  const event = await services.bus.unpack(Delivery.parse(message).detail as EventDetail);
  const config = await services.config.current();
  const runs = await Promise.all(
    enabledAutomations(config).map((stored) => follow(services, config, stored, event)),
  );
  await startRuns(services, [...runs.flat(), ...(await afterRuns(services, config, event))]);
  await Promise.all([settleRequests(services, event), followApprovals(services, event)]);
}

async function follow(
  services: Services,
  config: Config,
  stored: StoredAutomation,
  event: FieldstoneEvent,
): Promise<StoredRun[]> {
  const { definition, since } = stored;
  // The event is committed with the automation, so no trigger can be saved and left unarmed.
  if (
    event.type === 'config.changed' &&
    event.collection === automations.name &&
    event.key === definition.key
  )
    await arm(services, config, stored);

  const { type } = definition.trigger;
  if (type === 'condition') {
    const arrivals = await followArrival(services, config, definition, event);
    return [...(await followCondition(services, config, stored, event)), ...arrivals];
  }
  if (type === 'date') await followDates(services, config, stored, event);

  const viewer = viewerOf(config, SYSTEM);
  if (isBlocking(definition) || event.at < since || !isTriggeredBy(definition, viewer, event)) return [];
  // The filter sees the file as the event left it, not as it may be by now.
  return runIf(config, definition, event, () => passesFilter(viewer, definition.filter, event.file));
}
