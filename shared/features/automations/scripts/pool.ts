import { Worker } from 'node:worker_threads';
import type { Services } from '../../../core/services.ts';
import { memoize } from '../../../util/concurrency.ts';
import type { FromWorker } from './protocol.ts';

/** As many as a batch has runs, so that a script which never ends keeps no other from starting. */
const MAX_WORKERS = 10;

/**
 * Starting a worker costs more than many scripts do. So another is started only when none has come free for a
 * while, or when a script has waited long although they do.
 */
const STALL_MS = 100;
const PATIENCE_MS = 1000;

const ENTRY = new URL(`script-worker.${import.meta.url.endsWith('.ts') ? 'ts' : 'mjs'}`, import.meta.url);

interface Waiter extends PromiseWithResolvers<Worker> {
  since: number;
}

/** Warm worker threads, each of which runs one script at a time. A worker comes back by saying that it is ready. */
class WorkerPool {
  readonly #idle = new Set<Worker>();
  readonly #waiters: Waiter[] = [];
  #size = 0;
  #lastAssigned = 0;
  #starting = false;
  #timer: NodeJS.Timeout | undefined;

  acquire(): Promise<Worker> {
    const waiter = { ...Promise.withResolvers<Worker>(), since: Date.now() };
    this.#waiters.push(waiter);
    this.#assign();
    return waiter.promise;
  }

  /** Resolves once a worker is free. */
  async warm(): Promise<void> {
    this.#offer(await this.acquire());
  }

  #offer(worker: Worker): void {
    worker.unref();
    this.#idle.add(worker);
    this.#assign();
  }

  #assign(): void {
    for (const worker of this.#idle) {
      const waiter = this.#waiters.shift();
      if (!waiter) break;
      this.#idle.delete(worker);
      this.#lastAssigned = Date.now();
      worker.ref();
      waiter.resolve(worker);
    }
    clearTimeout(this.#timer);
    const [first] = this.#waiters;
    if (!first || this.#starting || this.#size >= MAX_WORKERS) return;
    const growAt = Math.min(this.#lastAssigned + STALL_MS, first.since + PATIENCE_MS);
    const wait = this.#size === 0 ? 0 : growAt - Date.now();
    if (wait > 0) this.#timer = setTimeout(() => this.#assign(), wait);
    else this.#start();
  }

  #start(): void {
    this.#size++;
    this.#starting = true;
    let hasStarted = false;
    const worker = new Worker(ENTRY, { env: {}, execArgv: [], resourceLimits: { stackSizeMb: 16 } });
    worker.on('message', ({ type }: FromWorker) => {
      if (type !== 'ready') return;
      if (!hasStarted) this.#starting = false;
      hasStarted = true;
      this.#offer(worker);
    });
    worker.on('error', (error) => {
      if (!hasStarted) this.#waiters.shift()?.reject(error);
    });
    worker.on('exit', () => {
      if (!hasStarted) this.#starting = false;
      this.#size--;
      this.#idle.delete(worker);
      this.#assign();
    });
  }
}

export const poolOf = memoize((_services: Services) => new WorkerPool());
