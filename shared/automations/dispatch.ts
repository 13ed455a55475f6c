import * as z from 'zod';
import { SYSTEM, viewerOf } from '../access/viewer.ts';
import type { Config } from '../config/config.ts';
import type { Automation } from '../contract/automations.ts';
import { Problem } from '../errors.ts';
import type { EventDetail } from '../events/bus.ts';
import type { FieldstoneEvent } from '../events/event.ts';
import { filterContextOf } from '../filter/context.ts';
import { matches } from '../filter/evaluate.ts';
import { parseFilter } from '../filter/parse.ts';
import type { Services } from '../services.ts';
import { derivedId } from '../util/ids.ts';
import { nowIso } from '../util/time.ts';
import { automations } from './definitions.ts';
import { type StoredRun, startRuns } from './runs.ts';
import { isTriggeredBy } from './triggers/event.ts';

const MAX_CHAIN = 10;

const Delivery = z.object({ detail: z.looseObject({ id: z.string(), type: z.string() }) });

/** Starts one run for each automation that an event from the bus triggers. */
export async function dispatch(services: Services, message: unknown): Promise<void> {
  const event = await services.bus.unpack(Delivery.parse(message).detail as EventDetail);
  const config = await services.config.current();
  const runs = config
    .all(automations)
    .filter(
      ({ definition, since }) =>
        definition.enabled && since <= event.at && isTriggeredBy(definition.trigger, event),
    )
    .flatMap(({ definition }) => runFor(config, definition, event) ?? []);
  await startRuns(services, runs);
}

function runFor(config: Config, automation: Automation, event: FieldstoneEvent): StoredRun | undefined {
  const run: StoredRun = {
    id: derivedId(event.id, automation.key),
    automation: automation.key,
    file: event.file?.id ?? null,
    event: event.type,
    status: 'queued',
    reason: null,
    steps: [],
    logs: [],
    createdAt: event.at,
    finishedAt: null,
    plan: automation.steps,
    trigger: event,
  };
  try {
    if (!passesFilter(config, automation, event)) return undefined;
  } catch (error) {
    // The schema has changed under the filter. A failed run says so, where silence would not.
    if (!(error instanceof Problem)) throw error;
    return {
      ...run,
      status: 'failed',
      reason: `The filter no longer fits the schema. ${error.message}`,
      finishedAt: nowIso(),
    };
  }
  const reason = reasonToStop(automation, event);
  return reason ? { ...run, status: 'stopped', reason, finishedAt: nowIso() } : run;
}

/** The filter sees the file as the event left it, not as it may be by now. */
function passesFilter(config: Config, { filter }: Automation, { file }: FieldstoneEvent): boolean {
  if (!filter || Object.keys(filter).length === 0) return true;
  return file !== undefined && matches(parseFilter(filter, filterContextOf(viewerOf(config, SYSTEM))), file);
}

function reasonToStop({ key }: Automation, { causes }: FieldstoneEvent): string | undefined {
  const chain = [...causes.map(({ automation }) => automation), key].join(' → ');
  if (causes.some(({ automation }) => automation === key))
    return `It was triggered by its own chain: ${chain}.`;
  return causes.length >= MAX_CHAIN ? `A chain ends after ${MAX_CHAIN} runs: ${chain}.` : undefined;
}
