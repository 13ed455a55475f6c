import { statusOf } from '../../../aws/clients.ts';
import { FeedGap } from '../../../core/relay/feed.ts';
import type { Services } from '../../../core/services.ts';
import { stateOf } from '../../../model/files/record.ts';
import { Problem } from '../../../util/errors.ts';
import { MINUTE } from '../../../util/time.ts';
import { answerFrom } from '../engine/answer.ts';
import type { Question } from '../questions.ts';
import { currentSnapshot, readyPartOf, type Snapshot } from '../snapshots.ts';
import { Replica } from './replica.ts';

/** A longer backlog makes the searcher look for a newer snapshot first. */
const FEW_ENTRIES = 10;
const ENTRIES_AT_ONCE = 25;
const MAX_RECENT_ROWS = 20_000;
const LOOK_EVERY_MS = MINUTE;

/** Whether loading a snapshot is better than following the feed from where the replica is. */
function isWorthLoading(snapshot: Snapshot, { snapshot: loaded, position, index }: Replica): boolean {
  if (snapshot.key === loaded?.key) return false;
  const [ready, had] = [readyPartOf(snapshot), readyPartOf(loaded)];
  return (
    snapshot.covers - position >= FEW_ENTRIES ||
    index.recent.count > MAX_RECENT_ROWS ||
    ready?.columns !== had?.columns ||
    ready?.segments.length !== had?.segments.length
  );
}

/** The search function's copy of the files in DuckDB. It outlives a request, and no answer is older than the feed. */
export class DuckDbSearcher {
  readonly #services: Services;
  #replica: Replica | undefined;
  /** The feed had nothing new when it was last asked. */
  #quiet = false;
  #lookedAt = 0;

  constructor(services: Services) {
    this.#services = services;
  }

  /** One question at a time. */
  async answer(question: Question): Promise<unknown> {
    try {
      return await this.#answerOrDiscard(question);
    } catch (error) {
      // The snapshot's words were first needed after later folds had deleted them.
      if (statusOf(error) === 404) return this.#answerOrDiscard(question);
      throw error;
    }
  }

  async #answerOrDiscard(question: Question): Promise<unknown> {
    try {
      this.#replica?.index.text.expire();
      return (await this.#answerAtOnce(question)) ?? (await this.#answerAfterCatchingUp(question));
    } catch (error) {
      // The copy is disposable, and a statement that failed may have left it half changed.
      if (!(error instanceof Problem)) await this.close();
      throw error;
    }
  }

  get #isDueToLook(): boolean {
    return Date.now() > this.#lookedAt + LOOK_EVERY_MS;
  }

  /** In quiet times the feed is asked while the answer is worked out, and the answer is dropped if it had news. */
  async #answerAtOnce(question: Question): Promise<unknown> {
    const replica = this.#replica;
    if (!replica || !this.#quiet || this.#isDueToLook || question.query.fresh.length > 0) return undefined;
    const behind = replica.isBehind().catch(() => true);
    const answer = await answerFrom(replica.index, question);
    if (!(await behind)) return answer;
    replica.index.text.expire();
    return undefined;
  }

  async #answerAfterCatchingUp(question: Question): Promise<unknown> {
    const before = this.#replica?.position;
    const [{ index, position }, fresh] = await Promise.all([
      this.#upToDate(),
      this.#services.files.getMany(question.query.fresh).catch((error: Error) => error),
    ]);
    if (fresh instanceof Error) throw fresh;
    this.#quiet = position === before;
    await index.upsert([...fresh.values()].map(stateOf));
    return answerFrom(index, question);
  }

  async #latestSnapshot(): Promise<Snapshot | undefined> {
    this.#lookedAt = Date.now();
    return (await currentSnapshot(this.#services))?.value;
  }

  /** Returns false if the replica has to make way for a new one. */
  async #catchUp(replica: Replica): Promise<boolean> {
    try {
      let progress = await replica.advance(FEW_ENTRIES);
      if (!progress.rebuilt && (progress.more || this.#isDueToLook)) {
        const snapshot = await this.#latestSnapshot();
        if (snapshot && isWorthLoading(snapshot, replica)) return false;
      }
      while (progress.more && !progress.rebuilt) progress = await replica.advance(ENTRIES_AT_ONCE);
      return !progress.rebuilt;
    } catch (error) {
      if (error instanceof FeedGap) return false;
      throw error;
    }
  }

  async #upToDate(): Promise<Replica> {
    if (this.#replica && (await this.#catchUp(this.#replica))) return this.#replica;
    await this.close();
    const replica = await Replica.load(this.#services, await this.#latestSnapshot());
    this.#replica = replica;
    for (let more = true; more; ) more = (await replica.advance(ENTRIES_AT_ONCE)).more;
    return replica;
  }

  async close(): Promise<void> {
    const replica = this.#replica;
    this.#replica = undefined;
    await replica?.close();
  }
}
