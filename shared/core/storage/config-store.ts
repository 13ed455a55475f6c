import type { Logger } from '@aws-lambda-powertools/logger';
import type { Blobs } from '../../aws/blobs.ts';
import { singleItem } from '../../aws/keys.ts';
import type { StateTable, Stored } from '../../aws/state-table.ts';
import { Config, type ConfigEdit } from '../../model/config/config.ts';
import type { FieldstoneEvent } from '../../model/files/event.ts';
import { AGAIN, retrying, Turns } from '../../util/concurrency.ts';
import { derivedId, randomId } from '../../util/ids.ts';
import { nowIso, SECOND } from '../../util/time.ts';
import type { Bus } from './bus.ts';
import { type Layers, readLayers, writeLayers } from './section-layers.ts';

/** The one pointer behind which every section is an immutable blob. That makes any change atomic. */
interface Head {
  version: number;
  sections: Record<string, Layers>;
  /** Events that were committed with a change, and may not have been published yet. */
  outbox: FieldstoneEvent[];
}

const headKey = singleItem<Head>('config');
const EMPTY_HEAD: Head = { version: 0, sections: {}, outbox: [] };

/** Half of the two seconds within which a revoked token or grant must stop working. */
export const CACHE_MS = SECOND;

export type Configuration = Pick<ConfigStore, 'current' | 'latest' | 'change' | 'publishOutbox'>;

export class ConfigStore {
  readonly #state: StateTable;
  readonly #blobs: Blobs;
  readonly #bus: Bus;
  readonly #log: Logger;
  readonly #turns = new Turns();
  /** Sections by blob key. One that stays keeps its identity, and so what was derived from it. */
  #loaded = new Map<string, unknown>();
  #config = new Config(0, new Map());
  #check: { startedAt: number; done: Promise<unknown> } | undefined;

  constructor(state: StateTable, blobs: Blobs, bus: Bus, log: Logger) {
    this.#state = state;
    this.#blobs = blobs;
    this.#bus = bus;
    this.#log = log;
  }

  /** The configuration as it was a moment ago. */
  async current(): Promise<Config> {
    if (!this.#check || Date.now() - this.#check.startedAt > CACHE_MS) return this.latest();
    await this.#check.done;
    return this.#config;
  }

  /** The configuration as it is now. */
  async latest(): Promise<Config> {
    const done = this.#state.get(headKey).then((head) => this.#load(head?.value ?? EMPTY_HEAD));
    const check = { startedAt: Date.now(), done };
    this.#check = check;
    try {
      await done;
    } catch (error) {
      if (this.#check === check) this.#check = undefined;
      throw error;
    }
    return this.#config;
  }

  /** Commits what `change` does to the latest configuration, calling it again after a conflict. */
  async change<T>(user: string | null, change: (edit: ConfigEdit) => T | Promise<T>): Promise<T> {
    const { result, written } = await this.#turns.take('', () =>
      retrying('the configuration', () => this.#commit(user, change)),
    );
    if (written) {
      // The change stands whatever happens here, and `tick` publishes what is left.
      await this.#publish(written).catch((error) => this.#log.warn('An event waits for tick.', { error }));
    }
    return result;
  }

  async publishOutbox(): Promise<void> {
    const head = await this.#state.get(headKey);
    if (head) await this.#publish(head);
  }

  async #commit<T>(
    user: string | null,
    change: (edit: ConfigEdit) => T | Promise<T>,
  ): Promise<{ result: T; written?: Stored<Head> } | typeof AGAIN> {
    const stored = await this.#state.get(headKey);
    const head = stored?.value ?? EMPTY_HEAD;
    const config = await this.#load(head);
    const edit = config.edit();
    const result = await change(edit);
    if (edit.changed.size === 0) return { result };

    const sections = { ...head.sections };
    for (const [name, value] of edit.changed) {
      const before = config.get<unknown>({ name, empty: undefined });
      sections[name] = await writeLayers(this.#blobs, sections[name], before, value);
    }
    const commit = randomId();
    const events = edit.announcements.map((announcement, index) => ({
      id: derivedId(commit, index),
      at: nowIso(),
      user,
      causes: [],
      ...announcement,
    }));
    const next = { version: head.version + 1, sections, outbox: [...head.outbox, ...events] };
    const written = await this.#state.putIf(headKey, next, stored);
    if (!written) return AGAIN;
    await this.#load(next);
    return { result, written };
  }

  async #publish(head: Stored<Head>): Promise<void> {
    if (head.value.outbox.length === 0) return;
    await this.#bus.publish(head.value.outbox);
    await this.#state.putIf(headKey, { ...head.value, outbox: [] }, head);
  }

  async #load({ version, sections }: Head): Promise<Config> {
    if (version === this.#config.version) return this.#config;
    const parts = await Promise.all(
      Object.entries(sections).map(async ([name, layers]) => ({
        name,
        key: String(layers),
        value: this.#loaded.get(String(layers)) ?? (await readLayers(this.#blobs, layers)),
      })),
    );
    const config = new Config(version, new Map(parts.map(({ name, value }) => [name, value])));
    if (version > this.#config.version) {
      this.#config = config;
      this.#loaded = new Map(parts.map(({ key, value }) => [key, value]));
    }
    return config;
  }
}
