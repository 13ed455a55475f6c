import type { Extracted } from '../../contract/backup.ts';
import type { Template, Trial } from '../../contract/extraction.ts';
import type { Flag } from '../../contract/values.ts';
import type { Services } from '../../core/services.ts';

/** What other functions may ask of the extract function, and what it answers. */
export interface Requests {
  extract: { ask: { file: string; operation: string }; answer: { isChanged: boolean; flags: Flag[] } };
  text: { ask: { file: string }; answer: string };
  /** Reads a file's pages and keeps them. */
  pages: { ask: { file: string }; answer: null };
  try: { ask: { file: string; template: Template }; answer: Trial };
  restore: { ask: { file: string; extracted: Extracted }; answer: null };
}

export type ExtractRequest = {
  [Task in keyof Requests]: { task: Task } & Requests[Task]['ask'];
}[keyof Requests];

export function askExtract<Task extends keyof Requests>(
  services: Services,
  task: Task,
  ask: Requests[Task]['ask'],
): Promise<Requests[Task]['answer']> {
  return services.functions.invoke('extract', { task, ...ask });
}
