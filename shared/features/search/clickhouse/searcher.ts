import type { Services } from '../../../core/services.ts';
import { stateOf } from '../../../model/files/record.ts';
import { lazy } from '../../../util/concurrency.ts';
import { Problem } from '../../../util/errors.ts';
import { MINUTE, SECOND } from '../../../util/time.ts';
import { answerFrom } from '../engine/answer.ts';
import type { ClickHouseCopy } from '../engines.ts';
import type { Question } from '../questions.ts';
import { Follower, tablesOf } from './follower.ts';
import { ClickHouseStore } from './store.ts';
import type { Tables } from './tables.ts';

/** Both are well within the function's timeout, so that the caller hears the cause. */
const QUERY_SECONDS = 15;
const CATCH_UP_MS = 8 * SECOND;

const REFRESH_EVERY_MS = MINUTE;

/** Answers from ClickHouse. It carries in what the feed has gained first, so no answer is older than the feed. */
export class ClickHouseSearcher {
  readonly #services: Services;
  readonly #copy: ClickHouseCopy;
  #opened: { tables: Tables; follower: Follower } | undefined;
  #columns = new Set<string>();
  #refreshedAt = 0;

  constructor(services: Services, copy: ClickHouseCopy) {
    this.#services = services;
    this.#copy = copy;
  }

  async answer(question: Question): Promise<unknown> {
    const { tables, follower } = await this.#upToDate();
    const fresh = await this.#services.files.getMany(question.query.fresh);
    await tables.upsert([...fresh.values()].map(stateOf));
    const updateTexts = lazy(() => follower.updateTexts());
    return answerFrom(new ClickHouseStore(tables, this.#columns, updateTexts), question);
  }

  async #upToDate(): Promise<{ tables: Tables; follower: Follower }> {
    if (!this.#opened) {
      const tables = await tablesOf(this.#services, this.#copy, QUERY_SECONDS);
      this.#opened = { tables, follower: new Follower(this.#services, tables) };
    }
    const { tables, follower } = this.#opened;
    if (Date.now() > this.#refreshedAt + REFRESH_EVERY_MS) {
      [this.#columns] = await Promise.all([tables.columnNames(), follower.refresh()]);
      this.#refreshedAt = Date.now();
    }
    if (await follower.catchUp(Date.now() + CATCH_UP_MS)) return this.#opened;
    this.#refreshedAt = 0;
    throw new Problem(
      503,
      'search_catching_up',
      'Search cannot answer yet: ClickHouse is catching up with the changes.',
    );
  }

  async close(): Promise<void> {
    await this.#opened?.tables.connection.close();
  }
}
