import { setTimeout as sleep } from 'node:timers/promises';
import type { Context } from 'aws-lambda';
import { functionNamed } from '../../shared/app.ts';
import type { FunctionName } from '../../shared/aws/topology/grants.ts';
import type { Manners } from './manners.ts';
import { AwsError } from './protocol.ts';

export type Invoker = (event: unknown, context: Context) => Promise<unknown>;

/** Loads a function anew. Once `ended` is aborted, its calls must have no more effect. */
export type StartInstance = (name: FunctionName, ended: AbortSignal) => Promise<Invoker>;

export interface Instance {
  name: FunctionName;
  invoker: Promise<Invoker>;
  life: AbortController;
}

export function isThrottle(error: unknown): boolean {
  return error instanceof AwsError && error.code === 'TooManyRequestsException';
}

/** The loaded copies of the functions: one of each, or with manners, one for each invocation under way. */
export class Instances {
  /** How many of each function have been started. */
  readonly started = new Map<FunctionName, number>();
  readonly #start: StartInstance;
  readonly #manners: Manners | undefined;
  readonly #idle: Instance[] = [];
  readonly #busy = new Set<Instance>();

  constructor(start: StartInstance, manners: Manners | undefined) {
    this.#start = start;
    this.#manners = manners;
  }

  acquire(name: FunctionName): Instance {
    const warm = this.#idle.findLast((instance) => instance.name === name);
    if (!this.#manners) {
      const shared = warm ?? this.#create(name, 0);
      if (!warm) this.#idle.push(shared);
      return shared;
    }
    const { concurrency, coldStartMs, slowColdStartMs } = this.#manners;
    if (this.#busy.size >= concurrency) throw new AwsError(429, 'TooManyRequestsException', 'Rate Exceeded.');
    if (warm) this.#idle.splice(this.#idle.indexOf(warm), 1);
    const instance = warm ?? this.#create(name, functionNamed(name).duckDb ? slowColdStartMs : coldStartMs);
    this.#busy.add(instance);
    return instance;
  }

  release(instance: Instance): void {
    if (this.#busy.delete(instance)) this.#idle.push(instance);
  }

  /** Ends an instance in the middle of its work. One that is shared between invocations lives on. */
  end(instance: Instance, reason: Error): void {
    if (this.#busy.delete(instance)) instance.life.abort(reason);
  }

  /** Ends a function's instances as a crash would, so that its next invocation starts cold. It needs manners. */
  kill(name: FunctionName): void {
    for (const instance of this.#idle.filter((idle) => idle.name === name))
      this.#idle.splice(this.#idle.indexOf(instance), 1);
    for (const instance of this.#busy) {
      if (instance.name === name) this.end(instance, new Error(`The ${name} function was killed.`));
    }
  }

  #create(name: FunctionName, coldStartMs: number): Instance {
    this.started.set(name, (this.started.get(name) ?? 0) + 1);
    const life = new AbortController();
    const loading = Promise.all([this.#start(name, life.signal), coldStartMs > 0 && sleep(coldStartMs)]);
    return { name, life, invoker: loading.then(([invoker]) => invoker) };
  }
}
