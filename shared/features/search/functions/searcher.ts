import type { Services } from '../../../core/services.ts';
import { Turns } from '../../../util/concurrency.ts';
import { DuckDbSearcher } from '../duckdb/searcher.ts';
import type { Question } from '../questions.ts';

/** What the search function does. */
export class Searcher {
  readonly #turns = new Turns();
  readonly #duckDb: DuckDbSearcher;

  constructor(services: Services) {
    this.#duckDb = new DuckDbSearcher(services);
  }

  answer(question: Question): Promise<unknown> {
    return this.#turns.take('', () => this.#duckDb.answer(question));
  }
}
