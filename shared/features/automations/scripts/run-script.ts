import type { Worker } from 'node:worker_threads';
import type { Services } from '../../../core/services.ts';
import { messageOf, Problem } from '../../../util/errors.ts';
import { SECOND } from '../../../util/time.ts';
import { isFinal } from '../faults.ts';
import { poolOf } from './pool.ts';
import type { FromWorker, ToWorker } from './protocol.ts';

export interface ScriptJob extends Omit<Extract<ToWorker, { type: 'run' }>, 'type'> {
  timeLimitMs: number;
  /** How much of the time so far does not count against the limit. */
  excusedMs(): number;
  log(level: string, message: string): void;
  /** A `Problem` is thrown inside the script, where it can be caught. Any other error ends the attempt. */
  call(name: string, values: unknown[], signal: AbortSignal): Promise<unknown>;
}

export class ScriptFailure extends Problem {
  readonly line: number | undefined;

  constructor(message: string, line?: number) {
    super(422, 'script_failed', message);
    this.line = line;
  }
}

async function answerCall(job: ScriptJob, name: string, json: string, signal: AbortSignal): Promise<string> {
  try {
    return JSON.stringify({ result: await job.call(name, JSON.parse(json), signal) });
  } catch (error) {
    if (!isFinal(error)) throw error;
    return JSON.stringify({ error: { code: error.code, message: error.message } });
  }
}

/** Runs a script and answers the JSON that the prelude reports. Its time starts once it has a worker. */
export async function runScript(services: Services, job: ScriptJob): Promise<string> {
  const worker: Worker = await poolOf(services).acquire();
  const { promise, resolve, reject } = Promise.withResolvers<string>();
  const ended = new AbortController();
  const calls: Promise<unknown>[] = [];
  const send = (message: ToWorker): void => worker.postMessage(message);

  // No limit inside QuickJS holds for every script, such as one that loops around sort(). This one does.
  const kill = (error: unknown): void => {
    if (ended.signal.aborted) return;
    ended.abort();
    worker.removeAllListeners('message').terminate();
    reject(error);
  };
  const seconds = Math.round(job.timeLimitMs / 100) / (SECOND / 100);
  const limit = Date.now() + job.timeLimitMs;
  const checkTime = (): void => {
    const left = limit + job.excusedMs() - Date.now();
    if (left > 0) timer = setTimeout(checkTime, left);
    else kill(new ScriptFailure(`The script timed out after ${seconds} seconds.`));
  };
  let timer = setTimeout(checkTime, job.timeLimitMs);
  const onCrash = (error: unknown): void =>
    kill(new ScriptFailure(`The script crashed: ${messageOf(error)}`));
  const onMessage = (message: FromWorker): void => {
    if (message.type === 'log') job.log(message.level, message.message);
    if (message.type === 'done') resolve(message.json);
    if (message.type === 'failed') reject(new ScriptFailure(message.message, message.line));
    if (message.type === 'done' || message.type === 'failed') stopListening();
    if (message.type !== 'call') return;
    const reply = (json: string): void => {
      if (!ended.signal.aborted) send({ type: 'answer', id: message.id, json });
    };
    calls.push(answerCall(job, message.name, message.json, ended.signal).then(reply, kill));
  };
  const stopListening = (): void => {
    ended.abort();
    worker.off('message', onMessage).off('error', onCrash);
  };

  worker.on('message', onMessage).on('error', onCrash);
  const { code, input, locale, timeZone } = job;
  send({ type: 'run', code, input, locale, timeZone });
  try {
    return await promise;
  } finally {
    clearTimeout(timer);
    // Lambda freezes whatever is still under way when the handler returns.
    await Promise.all(calls);
  }
}
