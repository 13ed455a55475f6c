/** What a script's worker thread and its host say to each other. Values travel as JSON text. */

export type ToWorker =
  | { type: 'run'; code: string; input: string; locale: string; timeZone: string }
  | { type: 'answer'; id: number; json: string };

export type FromWorker =
  | { type: 'ready' }
  | { type: 'log'; level: string; message: string }
  | { type: 'call'; id: number; name: string; json: string }
  | { type: 'done'; json: string }
  | { type: 'failed'; message: string; line?: number };

export const SCRIPT_FILE = 'script.js';
export const MEMORY_MB = 64;

/** On the first line of the code, so that line numbers are the author's. */
export function asFunction(code: string): string {
  return `(async function () {${code}\n})`;
}
