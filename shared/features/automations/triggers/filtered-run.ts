import type { Automation } from '../../../contract/automations.ts';
import type { Config } from '../../../model/config/config.ts';
import { Problem } from '../../../util/errors.ts';
import { ended, isOver, newRun, type RunEvent, type StoredRun } from '../runs/run.ts';

/** The run that reports a filter which the schema has changed under. Silence would hide that. */
export function brokenFilterRun(
  config: Config,
  automation: Automation,
  event: RunEvent,
  error: unknown,
): StoredRun {
  if (!(error instanceof Problem)) throw error;
  const run = newRun(config, automation, event);
  return isOver(run) ? run : ended(run, 'failed', `The filter no longer fits the schema. ${error.message}`);
}

/** The run for an event, if `applies` says so. */
export function runIf(
  config: Config,
  automation: Automation,
  event: RunEvent,
  applies: () => boolean,
): StoredRun[] {
  try {
    return applies() ? [newRun(config, automation, event)] : [];
  } catch (error) {
    return [brokenFilterRun(config, automation, event, error)];
  }
}
