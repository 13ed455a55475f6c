import { FeedGap } from '../../events/feed.ts';
import { stateOf } from '../../files/record.ts';
import type { Services } from '../../services.ts';
import { Turns } from '../../util/concurrency.ts';
import type { Found, Query } from '../query.ts';
import { currentSnapshot } from '../snapshots.ts';
import { find } from './find.ts';
import { Replica } from './replica.ts';

/** The search function's copy of the files. It outlives a request, and is brought up to date before each. */
export class Searcher {
  readonly #services: Services;
  readonly #turns = new Turns();
  #replica: Replica | undefined;

  constructor(services: Services) {
    this.#services = services;
  }

  answer(query: Query): Promise<Found> {
    return this.#turns.take('', async () => {
      try {
        const { index } = await this.#upToDate();
        const fresh = await this.#services.files.getMany(query.fresh);
        await index.upsert([...fresh.values()].map(stateOf));
        return await find(index, query);
      } catch (error) {
        // The copy is disposable, and a statement that failed may have left it half changed.
        await this.#discard();
        throw error;
      }
    });
  }

  async #upToDate(): Promise<Replica> {
    try {
      if (this.#replica && !(await this.#replica.catchUp()).rebuilt) return this.#replica;
    } catch (error) {
      if (!(error instanceof FeedGap)) throw error;
    }
    await this.#discard();
    this.#replica = await Replica.load(this.#services, (await currentSnapshot(this.#services))?.value);
    await this.#replica.catchUp();
    return this.#replica;
  }

  async #discard(): Promise<void> {
    const replica = this.#replica;
    this.#replica = undefined;
    await replica?.close();
  }
}
