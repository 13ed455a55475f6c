import { SECOND } from '../util/time.ts';
import type { Services } from './services.ts';
import { sendDueTimers } from './timers.ts';

const BUDGET_MS = 40 * SECOND;

/** The chores of each minute. One that fails does not keep the others from being done. */
export async function tick(services: Services, scheduledAt: number): Promise<void> {
  // Scheduler may deliver late, and someone who invokes this by hand may give no time.
  const now = Math.max(scheduledAt || 0, Date.now());
  const chores = await Promise.allSettled([
    sendDueTimers(services, now, Date.now() + BUDGET_MS),
    services.config.publishOutbox(),
    ...services.hooks.map(({ everyMinute }) => everyMinute?.(services, now)),
  ]);
  const failure = chores.find((chore) => chore.status === 'rejected');
  if (failure) throw failure.reason;
}
