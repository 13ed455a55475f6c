import type { Services } from '../../../core/services.ts';
import { Turns } from '../../../util/concurrency.ts';
import { Problem } from '../../../util/errors.ts';
import { SECOND } from '../../../util/time.ts';
import { DuckDbSearcher } from '../duckdb/searcher.ts';
import { type ClickHouseCopy, engineState } from '../engines.ts';
import type { Question } from '../questions.ts';

/** After a switch the old engine still follows the feed, so its answers stay right until this has passed. */
const LOOK_EVERY_MS = 5 * SECOND;

interface Engine {
  answer(question: Question): Promise<unknown>;
  close(): Promise<void>;
}

/** What the search function does: it hands each question to the engine that is in use. */
export class Searcher {
  readonly #services: Services;
  readonly #turns = new Turns();
  #engine: Engine | undefined;
  #copy: ClickHouseCopy | undefined;
  #lookedAt = 0;

  constructor(services: Services) {
    this.#services = services;
  }

  answer(question: Question): Promise<unknown> {
    return this.#turns.take('', async () => {
      const isKnown = Date.now() < this.#lookedAt + LOOK_EVERY_MS;
      const engine = (isKnown && this.#engine) || (await this.#engineInUse());
      try {
        return await engine.answer(question);
      } catch (error) {
        // A rebuild may have dropped its tables.
        const now = this.#copy ? await this.#engineInUse() : engine;
        if (now !== engine) return now.answer(question);
        // The caller hears only what kind of refusal it was.
        if (error instanceof Problem && error.cause)
          this.#services.log.error(error.message, { error: error.cause });
        throw error;
      }
    });
  }

  async #engineInUse(): Promise<Engine> {
    const { clickHouse: copy } = await engineState(this.#services);
    this.#lookedAt = Date.now();
    if (this.#engine && JSON.stringify(copy) === JSON.stringify(this.#copy)) return this.#engine;
    const previous = this.#engine;
    this.#engine = copy
      ? new (await import('../clickhouse/searcher.ts')).ClickHouseSearcher(this.#services, copy)
      : new DuckDbSearcher(this.#services);
    this.#copy = copy;
    await previous?.close();
    return this.#engine;
  }
}
