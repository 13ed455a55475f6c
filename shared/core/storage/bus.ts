import { PutEventsCommand } from '@aws-sdk/client-eventbridge';
import type { Blobs, Spilled } from '../../aws/blobs.ts';
import type { Clients } from '../../aws/clients.ts';
import type { Environment } from '../../aws/environment.ts';
import { toSqsJson } from '../../aws/queues.ts';
import { EVENT_SOURCE } from '../../aws/topology/resources.ts';
import type { FieldstoneEvent } from '../../model/files/event.ts';
import { batches } from '../../util/collections.ts';
import { AGAIN, mapConcurrently, retrying } from '../../util/concurrency.ts';
import { gathering } from '../../util/gathering.ts';

/** EventBridge bills each 64 KB as one event. */
const MAX_DETAIL_BYTES = 60 * 1024;
const BATCH_LIMITS = { count: 10, bytes: 900 * 1000 };

/** An event as it travels: its largest parts may be `null`, with references under `spilled`. */
export type EventDetail = Partial<FieldstoneEvent> & { spilled?: Spilled[] };

export class Bus {
  readonly #clients: Clients;
  readonly #environment: Environment;
  readonly #blobs: Blobs;
  readonly #gathered = gathering((events: FieldstoneEvent[]) => this.#publishAll(events));

  constructor(clients: Clients, environment: Environment, blobs: Blobs) {
    this.#clients = clients;
    this.#environment = environment;
    this.#blobs = blobs;
  }

  publish(events: FieldstoneEvent[]): Promise<void> {
    return this.#gathered(events);
  }

  async #publishAll(events: FieldstoneEvent[]): Promise<void> {
    const EventBusName = this.#environment.nameOf({ type: 'bus', name: 'events' });
    const entries = await mapConcurrently(events, 8, async (event) => ({
      EventBusName,
      Source: EVENT_SOURCE,
      DetailType: event.type,
      Detail: await this.#pack(event),
    }));
    const sized = batches(entries, BATCH_LIMITS, ({ Detail }) => Buffer.byteLength(Detail));
    await mapConcurrently(sized, 4, (batch) => {
      let Entries = batch;
      return retrying('the event bus', async () => {
        const answer = await this.#clients.eventBridge().send(new PutEventsCommand({ Entries }));
        // Entries can fail inside a 200.
        Entries = Entries.filter((_entry, index) => answer.Entries?.[index]?.ErrorCode);
        return Entries.length > 0 ? AGAIN : undefined;
      });
    });
  }

  /** The whole event, from the `detail` that a rule delivered. */
  unpack({ spilled, ...event }: EventDetail): Promise<FieldstoneEvent> {
    return this.#blobs.unpack({ json: JSON.stringify(event), spilled: spilled ?? [] });
  }

  async #pack(event: FieldstoneEvent): Promise<string> {
    const { json, spilled } = await this.#blobs.pack(event, MAX_DETAIL_BYTES);
    if (spilled.length === 0) return toSqsJson(event);
    return toSqsJson({ id: event.id, type: event.type, ...JSON.parse(json), spilled });
  }
}
