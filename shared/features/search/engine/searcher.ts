import { FeedGap } from '../../../core/relay/feed.ts';
import type { Services } from '../../../core/services.ts';
import { stateOf } from '../../../model/files/record.ts';
import { leavesOf } from '../../../model/filter/condition.ts';
import { Turns } from '../../../util/concurrency.ts';
import { Problem } from '../../../util/errors.ts';
import type { Question } from '../query.ts';
import { currentSnapshot } from '../snapshots.ts';
import { aggregate } from './aggregate.ts';
import { loadContents } from './content-search.ts';
import type { FileIndex } from './file-index.ts';
import { countEach, find, findIds } from './find.ts';
import { Replica } from './replica.ts';
import { findCsv, findTable } from './table.ts';

function asksForContent({ query }: Question): boolean {
  return leavesOf(query.where).some(({ op }) => op === 'inContent');
}

function answerFrom(index: FileIndex, { type, query }: Question): Promise<unknown> {
  switch (type) {
    case 'find':
      return find(index, query);
    case 'ids':
      return findIds(index, query);
    case 'counts':
      return countEach(index, query);
    case 'aggregate':
      return aggregate(index, query);
    case 'table':
      return findTable(index, query);
    case 'csv':
      return findCsv(index, query);
  }
}

/** The search function's copy of the files. It outlives a request, and no answer is older than the feed. */
export class Searcher {
  readonly #services: Services;
  readonly #turns = new Turns();
  #replica: Replica | undefined;
  /** The feed had nothing new when it was last asked. */
  #quiet = false;

  constructor(services: Services) {
    this.#services = services;
  }

  answer(question: Question): Promise<unknown> {
    return this.#turns.take('', async () => {
      try {
        return (await this.#answerAtOnce(question)) ?? (await this.#answerAfterCatchingUp(question));
      } catch (error) {
        // The copy is disposable, and a statement that failed may have left it half changed.
        if (!(error instanceof Problem)) await this.#discard();
        throw error;
      }
    });
  }

  /** In quiet times the feed is asked while the answer is worked out, and the answer is dropped if it had news. */
  async #answerAtOnce(question: Question): Promise<unknown> {
    const replica = this.#replica;
    if (!replica || !this.#quiet || question.query.fresh.length > 0 || asksForContent(question))
      return undefined;
    const behind = replica.isBehind().catch(() => true);
    const answer = await answerFrom(replica.index, question);
    return (await behind) ? undefined : answer;
  }

  async #answerAfterCatchingUp(question: Question): Promise<unknown> {
    const before = this.#replica?.position;
    const { index, position } = await this.#upToDate();
    this.#quiet = position === before;
    const fresh = await this.#services.files.getMany(question.query.fresh);
    await index.upsert([...fresh.values()].map(stateOf));
    if (asksForContent(question)) await loadContents(this.#services, index.database);
    return answerFrom(index, question);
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
