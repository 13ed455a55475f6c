/** Adds up the time during which at least one piece of work is under way. */
export class Stopwatch {
  #underWay = 0;
  #since = 0;
  #past = 0;

  get elapsedMs(): number {
    return this.#past + (this.#underWay > 0 ? Date.now() - this.#since : 0);
  }

  /** Returns a function that tells how much has been added from now on, up to `maxMs`. */
  lap(maxMs: number): () => number {
    const before = this.elapsedMs;
    return () => Math.min(maxMs, this.elapsedMs - before);
  }

  async time<T>(work: () => Promise<T>): Promise<T> {
    if (this.#underWay++ === 0) this.#since = Date.now();
    try {
      return await work();
    } finally {
      if (--this.#underWay === 0) this.#past += Date.now() - this.#since;
    }
  }
}
