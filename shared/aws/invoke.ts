import { type Fault, Problem } from '../util/errors.ts';
import type { Clients } from './clients.ts';
import type { Environment } from './environment.ts';
import type { FunctionName } from './topology/grants.ts';

/** What a function that others invoke answers: a refusal travels as data, so that it stays a refusal. */
export type InvokeAnswer<T> =
  { result: T } | { problem: { status: number; code: string; detail: string; errors: Fault[] } };

export class Functions {
  readonly #clients: Clients;
  readonly #environment: Environment;

  constructor(clients: Clients, environment: Environment) {
    this.#clients = clients;
    this.#environment = environment;
  }

  async invoke<T>(name: FunctionName, payload: unknown): Promise<T> {
    const { client, InvokeCommand } = await this.#clients.lambda();
    const { Payload, FunctionError } = await client.send(
      new InvokeCommand({
        FunctionName: this.#environment.nameOf({ type: 'function', name }),
        Payload: JSON.stringify(payload),
      }),
    );
    const text = Payload?.transformToString() || 'null';
    if (FunctionError) throw new Error(`The ${name} function failed: ${text.slice(0, 500)}`);
    const answer: InvokeAnswer<T> = JSON.parse(text);
    if ('result' in answer) return answer.result;
    const { status, code, detail, errors } = answer.problem;
    throw new Problem(status, code, detail, errors);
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
