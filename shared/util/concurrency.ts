import { setTimeout as sleep } from 'node:timers/promises';
import { Problem } from './errors.ts';

const MAX_ATTEMPTS = 40;
const MAX_PAUSE_MS = 400;

/** Too many writers at once. Nothing was changed, and trying again later is right. */
export class Contention extends Error {
  constructor(what: string) {
    super(`Too many changes at once to ${what}. Try again.`);
    this.name = 'Contention';
  }

  toProblem(): Problem {
    return new Problem(429, 'busy', this.message);
  }
}

/** Runs `work` until it answers something other than `AGAIN`, with a jittered pause in between. */
export async function retrying<T>(
  what: string,
  work: (attempt: number) => Promise<T | typeof AGAIN>,
): Promise<T> {
  for (let attempt = 1; attempt <= MAX_ATTEMPTS; attempt++) {
    const result = await work(attempt);
    if (result !== AGAIN) return result;
    await sleep(Math.random() * Math.min(MAX_PAUSE_MS, 2 ** attempt));
  }
  throw new Contention(what);
}

export const AGAIN: unique symbol = Symbol('again');

/** Looks again at growing intervals until `isDone` holds or the deadline passes. Returns what it saw last. */
export async function poll<T>(
  first: T,
  lookAgain: (last: T) => Promise<T>,
  { isDone, deadline }: { isDone(seen: T): boolean; deadline: number },
): Promise<T> {
  let seen = first;
  for (let pause = 5; !isDone(seen) && Date.now() < deadline; pause = Math.min(250, pause * 1.2)) {
    await sleep(pause);
    seen = await lookAgain(seen);
  }
  return seen;
}

/** Maps in order, `limit` at a time. After a failure it starts no more, and waits for those under way. */
export async function mapConcurrently<T, U>(
  items: readonly T[],
  limit: number,
  work: (item: T, index: number) => Promise<U>,
): Promise<U[]> {
  const results: U[] = [];
  const failures: unknown[] = [];
  const queue = items.entries();
  const worker = async (): Promise<void> => {
    for (const [index, item] of queue) {
      if (failures.length > 0) return;
      try {
        results[index] = await work(item, index);
      } catch (error) {
        failures.push(error);
      }
    }
  };
  await Promise.all(Array.from({ length: Math.min(limit, items.length) }, worker));
  if (failures.length > 0) throw failures[0];
  return results;
}

/** Lets work on one key take turns within a process. */
export class Turns {
  readonly #last = new Map<string, Promise<unknown>>();

  take<T>(key: string, work: () => Promise<T>): Promise<T> {
    const result = (this.#last.get(key) ?? Promise.resolve()).then(work);
    const settled = result
      .catch(() => undefined)
      .then(() => {
        if (this.#last.get(key) === settled) this.#last.delete(key);
      });
    this.#last.set(key, settled);
    return result;
  }
}

export function lazy<T>(create: () => T): () => T {
  let made: { value: T } | undefined;
  return () => {
    made ??= { value: create() };
    return made.value;
  };
}

/** Remembers what `compute` answers for each object, for as long as that object lives. */
export function memoize<K extends object, V>(compute: (key: K) => V): (key: K) => V {
  const known = new WeakMap<K, V>();
  return (key) => {
    if (!known.has(key)) known.set(key, compute(key));
    return known.get(key) as V;
  };
}
