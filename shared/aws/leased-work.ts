import type { StateKey } from './keys.ts';
import { type Leasable, Lease, LeaseLost, secondsLeftOnLease } from './leases.ts';
import type { AwsServices } from './services.ts';
import type { QueueName } from './topology/resources.ts';

export interface LeasedWork<T extends Leasable> {
  key: StateKey<T>;
  /** The message that asks for this work, to be sent again if another worker has it. */
  message: { queue: QueueName; body: unknown };
  isOver(value: T): boolean;
  begin(value: T): T;
  /** Ends by releasing the lease. */
  work(lease: Lease<T>): Promise<void>;
}

/**
 * Handles a message about a run or a job. When this returns, the work is over or a further message for it
 * is queued, so the one in hand may be acknowledged.
 */
export async function workUnderLease<T extends Leasable>(
  services: AwsServices,
  task: LeasedWork<T>,
): Promise<void> {
  const stored = await services.state.get(task.key);
  if (!stored || task.isOver(stored.value)) return;
  const lookAgain = (delaySeconds: number): Promise<void> =>
    services.queues.send(task.message.queue, [{ body: task.message.body, delaySeconds }]);

  // The holder may be dead, and this may be the only message left.
  const wait = secondsLeftOnLease(stored.value);
  if (wait > 0) return lookAgain(wait);
  const lease = await Lease.take(services.state, stored, task.begin(stored.value));
  if (!lease) return lookAgain(1);

  try {
    await task.work(lease);
  } catch (error) {
    if (error instanceof LeaseLost) return await lookAgain(0);
    // Without the lease the retry need not wait. If even this write fails, the lease runs out.
    await lease.release(lease.value).catch(() => undefined);
    throw error;
  } finally {
    lease.abandon();
  }
}
