import { type MessagePort, parentPort } from 'node:worker_threads';
import quickJs from '@jitl/quickjs-ng-wasmfile-release-sync';
import {
  newQuickJSWASMModuleFromVariant,
  newVariant,
  type QuickJSContext,
  type QuickJSDeferredPromise,
  type QuickJSHandle,
  type QuickJSSyncVariant,
} from 'quickjs-emscripten-core';
import { PRELUDE } from './prelude.ts';
import { asFunction, type FromWorker, MEMORY_MB, SCRIPT_FILE, type ToWorker } from './protocol.ts';

declare const WebAssembly: { Memory: new (pages: object) => { buffer: ArrayBuffer } };

type Job = Extract<ToWorker, { type: 'run' }>;

const PAGE_BYTES = 64 * 1024;
const PAGES = (MEMORY_MB * 1024 * 1024) / PAGE_BYTES;
const STACK_BYTES = 512 * 1024;
const JOBS_AT_ONCE = 1000;
const MAX_CALLS = 1000;
const MAX_LOG_LINES = 250;
const MAX_LOG_CHARACTERS = 10_000;

const port = parentPort as MessagePort;

function tell(message: FromWorker): void {
  port.postMessage(message);
}

/** The allocator marks the end of its heap, so nothing past the last page that has been written to is in use. */
function bytesInUse(memory: Uint8Array): number {
  const blank = Buffer.alloc(PAGE_BYTES);
  let end = memory.length;
  while (blank.equals(memory.subarray(end - PAGE_BYTES, end))) end -= PAGE_BYTES;
  return end;
}

/** QuickJS with the prelude loaded. All that a script leaves is wiped by `reset`, so no handle needs freeing. */
class Sandbox {
  readonly #context: QuickJSContext;
  readonly #start: QuickJSHandle;
  readonly #memory: Uint8Array;
  readonly #pristine: Uint8Array;
  readonly #waiting = new Map<number, QuickJSDeferredPromise>();
  #job: Job | undefined;
  #outcome: QuickJSHandle | undefined;
  #calls = 0;
  #lines = 0;

  static async create(): Promise<Sandbox> {
    // QuickJS's own memory limit can be passed by many small allocations. That of the instance cannot.
    const wasmMemory = new WebAssembly.Memory({ initial: PAGES, maximum: PAGES });
    const variant = newVariant(quickJs as unknown as QuickJSSyncVariant, { wasmMemory: wasmMemory as never });
    const runtime = (await newQuickJSWASMModuleFromVariant(variant)).newRuntime();
    runtime.setMaxStackSize(STACK_BYTES);
    return new Sandbox(runtime.newContext(), new Uint8Array(wasmMemory.buffer));
  }

  constructor(context: QuickJSContext, memory: Uint8Array) {
    this.#context = context;
    const host = context.newObject();
    const offer = (
      name: string,
      work: (first: string, second: string) => QuickJSHandle | undefined,
    ): void => {
      const call = (...values: QuickJSHandle[]): QuickJSHandle | undefined =>
        work(...(values.map((value) => context.getString(value)) as [string, string]));
      context.setProp(host, name, context.newFunction(name, call));
    };
    offer('log', (level, message) => this.#log(level, message));
    offer('call', (name, json) => this.#call(name, json));
    offer('format', (kind, json) => context.newString(this.#format(kind, json)));
    offer('random', () => context.newNumber(Math.random()));
    const prelude = context.evalCode(PRELUDE, 'prelude.js').unwrap();
    this.#start = context.callFunction(prelude, context.undefined, host).unwrap();

    this.#memory = memory;
    this.#pristine = memory.slice(0, bytesInUse(memory));
  }

  /** Puts the interpreter's memory back as it was before any script. That is far cheaper than a new instance. */
  reset(): void {
    this.#memory.set(this.#pristine);
    this.#waiting.clear();
    this.#calls = 0;
    this.#lines = 0;
  }

  /** Answers how the script ended, or nothing while it waits for the host. */
  receive(message: ToWorker): FromWorker | undefined {
    const context = this.#context;
    if (message.type === 'run') {
      this.#job = message;
      const script = context.evalCode(asFunction(message.code), SCRIPT_FILE, { type: 'global' });
      if (script.error) return this.#failure(script.error);
      const started = context.callFunction(
        this.#start,
        context.undefined,
        script.value,
        context.newString(message.input),
      );
      if (started.error) return this.#failure(started.error);
      this.#outcome = started.value;
    } else {
      // It may be a late answer to the script before.
      if (!this.#waiting.has(message.id)) return undefined;
      context.newString(message.json).consume((json) => this.#waiting.get(message.id)?.resolve(json));
      this.#waiting.delete(message.id);
    }
    return this.#proceed(this.#outcome as QuickJSHandle);
  }

  #proceed(outcome: QuickJSHandle): FromWorker | undefined {
    const { runtime } = this.#context;
    while (runtime.hasPendingJob()) {
      const { error } = runtime.executePendingJobs(JOBS_AT_ONCE);
      if (error) return this.#failure(error);
    }
    // Calls that the script did not await are seen through too.
    if (this.#waiting.size > 0) return undefined;
    const state = this.#context.getPromiseState(outcome);
    if (state.type === 'fulfilled') return { type: 'done', json: this.#context.getString(state.value) };
    if (state.type === 'rejected') return this.#failure(state.error);
    return { type: 'failed', message: 'The script waits for a promise that nothing will settle.' };
  }

  #failure(thrown: QuickJSHandle): FromWorker {
    const error = this.#context.dump(thrown);
    // With no memory left to make an error from, QuickJS throws null.
    if (error === null || error === '' || error?.message === 'out of memory')
      return { type: 'failed', message: `The script ran out of its ${MEMORY_MB} MB of memory.` };
    if (typeof error?.message !== 'string')
      return { type: 'failed', message: typeof error === 'object' ? JSON.stringify(error) : String(error) };
    const kind = error.name && error.name !== 'Error' ? `${error.name}: ` : '';
    const line = String(error.stack).split(`${SCRIPT_FILE}:`)[1];
    return {
      type: 'failed',
      message: `${kind}${error.message}`,
      line: line ? Number.parseInt(line, 10) : undefined,
    };
  }

  #log(level: string, message: string): undefined {
    if (++this.#lines <= MAX_LOG_LINES)
      tell({ type: 'log', level, message: message.slice(0, MAX_LOG_CHARACTERS) });
  }

  #call(name: string, json: string): QuickJSHandle {
    if (++this.#calls > MAX_CALLS)
      throw new Error(`A script makes at most ${MAX_CALLS} calls to files and fetch.`);
    const answer = this.#context.newPromise();
    this.#waiting.set(this.#calls, answer);
    tell({ type: 'call', id: this.#calls, name, json });
    return answer.handle;
  }

  /** QuickJS has no `Intl`. */
  #format(kind: string, json: string): string {
    const [value, { locale = this.#job?.locale, ...options }] = JSON.parse(json);
    if (kind === 'number') return new Intl.NumberFormat(locale, options).format(value);
    // A calendar date is read as UTC, and must not slip into the day before.
    const timeZone = /^[\d-]+$/.test(value) && typeof value === 'string' ? 'UTC' : this.#job?.timeZone;
    return new Intl.DateTimeFormat(locale, { timeZone, ...options }).format(new Date(value));
  }
}

const sandbox = await Sandbox.create();
port.on('message', (message: ToWorker) => {
  const ending = sandbox.receive(message);
  if (!ending) return;
  tell(ending);
  sandbox.reset();
  tell({ type: 'ready' });
});
tell({ type: 'ready' });
