import { type Partition, partition, type StateKey } from '../aws/keys.ts';
import type { Stored } from '../aws/state-table.ts';
import type { QueueName } from '../aws/topology/resources.ts';
import type { FieldstoneEvent } from '../model/files/event.ts';
import { isPlainObject, own } from '../util/collections.ts';
import { sha256 } from '../util/ids.ts';
import { sortable } from '../util/text.ts';
import { MINUTE, SECOND } from '../util/time.ts';
import type { Services } from './services.ts';

/** Something to send at a given time, at least once. The same `id` and `due` make the same timer. */
export type Timer = { id: string; due: number } & (
  | { queue: QueueName; body: unknown }
  | { event: FieldstoneEvent }
);

/** Part of the stored layout: with fewer partitions, some timers would never be read. */
const PARTITIONS = 4;
const PAGE = 200;

function timersIn(number: number): Partition<Timer> {
  return partition('timers', String(number));
}

function keyOf({ id, due }: Pick<Timer, 'id' | 'due'>): StateKey<Timer> {
  const number = Number.parseInt(sha256(id).slice(0, 2), 16) % PARTITIONS;
  return timersIn(number).key(`${sortable(Math.round(due))}#${id}`);
}

/**
 * Stores timers for `tick`, which sends each in the minute before it is due, with the rest as a delay.
 * One that is due sooner than the next tick is up to a minute late, so a short wait is better sent
 * straight to its queue.
 */
export function setTimers(services: Services, timers: Timer[]): Promise<void> {
  return services.state.putMany(timers.map((timer) => ({ key: keyOf(timer), value: timer })));
}

/** A wait up to this long could fall between two ticks. */
const NEAR_MS = 2 * MINUTE;

/** Has each message delivered at its time: with a delay if that is near, and otherwise by a timer. */
export async function sendAt(
  services: Services,
  queue: QueueName,
  messages: { id: string; due: number; body: unknown }[],
): Promise<void> {
  const now = Date.now();
  const near = messages.filter(({ due }) => due - now <= NEAR_MS);
  const far = messages.filter(({ due }) => due - now > NEAR_MS);
  await Promise.all([
    services.queues.send(
      queue,
      near.map(({ body, due }) => ({ body, delaySeconds: (due - now) / SECOND })),
    ),
    setTimers(
      services,
      far.map((message) => ({ ...message, queue })),
    ),
  ]);
}

export function cancelTimers(services: Services, timers: Pick<Timer, 'id' | 'due'>[]): Promise<void> {
  return services.state.deleteMany(timers.map(keyOf));
}

/** Publishes an event that no version of a file carries. It is stored first, so that it cannot be lost. */
export async function emitEvent(services: Services, event: FieldstoneEvent): Promise<void> {
  // Due after the next tick's reach, so that tick does not send it again while it is being published.
  const timer = { id: event.id, due: Date.now() + MINUTE + 10 * SECOND, event };
  await setTimers(services, [timer]);
  try {
    await services.bus.publish([event]);
    await cancelTimers(services, [timer]);
  } catch (error) {
    services.log.warn('An event waits for tick.', { error, event: event.id });
  }
}

/** Sends, then deletes, all that is due. It keeps no cursor, so it catches up after an outage. */
export async function sendDueTimers(services: Services, now: number, deadline: number): Promise<void> {
  const before = sortable(now + MINUTE);
  const drain = async (timers: Partition<Timer>): Promise<void> => {
    let due: Stored<Timer>[];
    do {
      due = await services.state.query(timers, { before, limit: PAGE });
      await send(
        services,
        due.map(({ value }) => value),
      );
      await services.state.deleteMany(due.map(({ key }) => key));
    } while (due.length === PAGE && Date.now() < deadline);
  };
  await Promise.all(Array.from({ length: PARTITIONS }, (_, number) => drain(timersIn(number))));
}

async function send(services: Services, timers: Timer[]): Promise<void> {
  await services.bus.publish(timers.flatMap((timer) => ('event' in timer ? [timer.event] : [])));
  const messages = timers.filter((timer) => 'queue' in timer);
  for (const [queue, waiting] of Map.groupBy(messages, (timer) => timer.queue)) {
    await services.queues.send(
      queue,
      waiting.map(({ body, due }) => ({ body, delaySeconds: (due - Date.now()) / SECOND })),
    );
  }
}

/** Hands a message of the form `{ NAME: id }` to the feature that has that name. Returns whether one has. */
export async function handleTimer(services: Services, message: unknown): Promise<boolean> {
  const [name = '', id] = (isPlainObject(message) && Object.entries(message)[0]) || [];
  const handle = services.hooks.map(({ timers = {} }) => own(timers, name)).find(Boolean);
  if (!handle || typeof id !== 'string') return false;
  await handle(services, id);
  return true;
}
