import { Turns } from '../util/concurrency.ts';
import { randomId } from '../util/ids.ts';
import { SECOND } from '../util/time.ts';
import type { StateKey } from './keys.ts';
import type { StateTable, Stored, WriteOptions } from './state-table.ts';

/** Short, so that the work of a dead worker resumes soon. A living one renews it. */
const LEASE_MS = 9 * SECOND;

export interface Leasable {
  lease?: { holder: string; until: number };
}

/** Another worker, or a cancellation, has taken the item. Whoever did is responsible for it now. */
export class LeaseLost extends Error {
  override name = 'LeaseLost';
}

export function secondsLeftOnLease({ lease }: Leasable): number {
  return lease ? Math.max(0, Math.ceil((lease.until - Date.now()) / SECOND)) : 0;
}

/** The right to work on a run or a job. Every write through it is conditional on still having it. */
export class Lease<T extends Leasable> {
  readonly #state: StateTable;
  readonly #holder = randomId();
  readonly #turns = new Turns();
  readonly key: StateKey<T>;
  /** Absent until a new item has been written. */
  #stored: Stored<T> | undefined;
  #heartbeat: NodeJS.Timeout | undefined;

  private constructor(state: StateTable, key: StateKey<T>, stored: Stored<T> | undefined) {
    this.key = key;
    this.#state = state;
    this.#stored = stored;
  }

  /** Takes the item as it was read, saving `value` with the lease. Answers nothing if another was quicker. */
  static take<T extends Leasable>(
    state: StateTable,
    stored: Stored<T>,
    value: T,
  ): Promise<Lease<T> | undefined> {
    return new Lease(state, stored.key, stored).#begin(value);
  }

  /** Stores a new item with the lease on it. Answers nothing if the item exists. */
  static create<T extends Leasable>(
    state: StateTable,
    key: StateKey<T>,
    value: T,
  ): Promise<Lease<T> | undefined> {
    return new Lease(state, key, undefined).#begin(value);
  }

  async #begin(value: T): Promise<Lease<T> | undefined> {
    try {
      await this.save(value);
    } catch (error) {
      if (error instanceof LeaseLost) return undefined;
      throw error;
    }
    // A renewal that fails needs no handling here: the next save meets the same cause.
    this.#heartbeat = setInterval(() => this.#renew().catch(() => undefined), LEASE_MS / 3);
    return this;
  }

  get value(): T {
    return (this.#stored as Stored<T>).value;
  }

  /** Stores a checkpoint and keeps the lease. */
  save(value: T): Promise<void> {
    return this.#turns.take('', () => this.#write(this.#leased(value)));
  }

  /** Stores the value and gives the lease up. */
  release(value: T, options?: WriteOptions): Promise<void> {
    this.abandon();
    return this.#turns.take('', () => this.#write({ ...value, lease: undefined }, options));
  }

  /** Stops renewing, so that the lease runs out. */
  abandon(): void {
    clearInterval(this.#heartbeat);
  }

  #renew(): Promise<void> {
    return this.#turns.take('', async () => {
      if (this.value.lease) await this.#write(this.#leased(this.value));
    });
  }

  #leased(value: T): T {
    return { ...value, lease: { holder: this.#holder, until: Date.now() + LEASE_MS } };
  }

  async #write(value: T, options?: WriteOptions): Promise<void> {
    const written = await this.#state.putIf(this.key, value, this.#stored, options);
    if (!written) throw new LeaseLost(`The lease on ${this.key.pk} is lost.`);
    this.#stored = written;
  }
}
