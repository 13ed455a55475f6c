import { setTimeout as sleep } from 'node:timers/promises';
import type { InvokeCommandOutput } from '@aws-sdk/client-lambda';
import { type Fault, Problem } from '../util/errors.ts';
import { Slots } from '../util/slots.ts';
import { Stopwatch } from '../util/stopwatch.ts';
import { SECOND } from '../util/time.ts';
import { type Clients, isThrottled, statusOf } from './clients.ts';
import type { Environment } from './environment.ts';
import type { Callee } from './topology/capacity.ts';
import type { FunctionName } from './topology/grants.ts';

/** What a function that others invoke answers: a refusal travels as data, so that it stays a refusal. */
export type InvokeAnswer<T> =
  { result: T } | { problem: { status: number; code: string; detail: string; errors: Fault[] } };

/** A caller that waits takes up concurrency itself, so the pauses add up to less than a second. */
const RETRY_PAUSES_MS = [50, 100, 200, 400];

/** For a cold start and the way there and back. */
const MARGIN_SECONDS = 15;

/** The error keeps its name, so that a throttle inside the invoked function is one for its caller too. */
function failureOf(name: FunctionName, report: string): Error {
  const error = new Error(`The ${name} function failed: ${report.slice(0, 500)}`);
  error.name = /"errorType":\s*"(\w+)"/.exec(report)?.[1] ?? error.name;
  return error;
}

function mayPass(error: unknown): boolean {
  return isThrottled(error) || ((statusOf(error) ?? 500) >= 500 && (error as Error).name !== 'AbortError');
}

export class Functions {
  /** Runs while this instance waits for another function. */
  readonly waiting = new Stopwatch();
  /** Runs while an invocation has to let others of this instance go first. */
  readonly queuing = new Stopwatch();
  readonly #clients: Clients;
  readonly #environment: Environment;
  readonly #callee: (name: FunctionName) => Callee;
  readonly #slots = new Map<FunctionName, Slots>();

  constructor(clients: Clients, environment: Environment, callee: (name: FunctionName) => Callee) {
    this.#clients = clients;
    this.#environment = environment;
    this.#callee = callee;
  }

  async invoke<T>(name: FunctionName, payload: unknown): Promise<T> {
    const answer: InvokeAnswer<T> = JSON.parse(await this.waiting.time(() => this.#inTurn(name, payload)));
    if ('result' in answer) return answer.result;
    const { status, code, detail, errors } = answer.problem;
    throw new Problem(status, code, detail, errors);
  }

  async #inTurn(name: FunctionName, payload: unknown): Promise<string> {
    const slots = this.#slots.get(name) ?? new Slots(this.#callee(name).atOnce);
    this.#slots.set(name, slots);
    await this.queuing.time(() => slots.take());
    try {
      return await this.#send(name, JSON.stringify(payload), RETRY_PAUSES_MS);
    } finally {
      slots.giveBack();
    }
  }

  async #send(name: FunctionName, payload: string, [pause, ...laterPauses]: number[]): Promise<string> {
    const { client, InvokeCommand } = await this.#clients.lambda();
    const FunctionName = this.#environment.nameOf({ type: 'function', name });
    const abortSignal = AbortSignal.timeout((this.#callee(name).timeoutSeconds + MARGIN_SECONDS) * SECOND);
    let answer: InvokeCommandOutput;
    try {
      answer = await client.send(new InvokeCommand({ FunctionName, Payload: payload }), { abortSignal });
    } catch (error) {
      if (pause === undefined || !mayPass(error)) throw error;
      await sleep(pause * (0.5 + Math.random() / 2));
      return this.#send(name, payload, laterPauses);
    }
    const text = answer.Payload?.transformToString() || 'null';
    if (answer.FunctionError) throw failureOf(name, text);
    return text;
  }
}

export async function answerInvoke<T>(work: () => Promise<T>): Promise<InvokeAnswer<T | null>> {
  try {
    return { result: (await work()) ?? null };
  } catch (error) {
    if (!(error instanceof Problem)) throw error;
    return {
      problem: { status: error.status, code: error.code, detail: error.message, errors: error.errors },
    };
  }
}
