import type { File, Job } from '../shared/contract/sdk.ts';
import { explain } from './errors.ts';
import { printable } from './output.ts';
import { describeJob, type Session } from './session.ts';

/** Small folders are done within this time, and larger ones get a progress bar. */
export const WAIT_SECONDS = 2;

type Place = Pick<File, 'share' | 'path'>;

export interface FileAction {
  file: Place & { id: string };
  to?: Place;
  /** A folder, or a file that takes long, answers a job. */
  run(): Promise<unknown>;
}

interface Outcome extends Place {
  id: string;
  to?: Place;
  job?: Job;
  detail?: string;
}

function isJob(answer: unknown): answer is Job {
  return typeof answer === 'object' && answer !== null && 'progress' in answer;
}

async function perform(session: Session, { file, to, run }: FileAction): Promise<Outcome> {
  const outcome: Outcome = { id: file.id, share: file.share, path: file.path, to };
  try {
    const answer = await run();
    if (!isJob(answer)) return outcome;
    const job = await session.wait(answer);
    const isWhole = job.status === 'succeeded' && job.errors.length === 0;
    return { ...outcome, job, detail: isWhole ? undefined : `Not all of it was done: ${describeJob(job)}` };
  } catch (error) {
    return { ...outcome, detail: explain(error).join(' ') };
  }
}

/** One that fails does not stop the others, and fails the command. */
export async function actOnEach(session: Session, verb: string, actions: FileAction[]): Promise<void> {
  const outcomes: Outcome[] = [];
  for (const action of actions) outcomes.push(await perform(session, action));
  const { done = [], failed = [] } = Object.groupBy(outcomes, ({ detail }) => (detail ? 'failed' : 'done'));
  if (failed.length > 0) process.exitCode = 1;

  const shown = ({ share, path }: Place): string => (share === session.share ? path : `${share}:${path}`);
  const lines = [
    ...done.map((outcome) => `${verb} ${shown(outcome)}${outcome.to ? ` to ${shown(outcome.to)}` : ''}`),
    ...failed.flatMap((outcome) => `${shown(outcome)}: ${outcome.detail}`.split('\n')),
  ];
  session.print({ done, failed }, () => lines.map(printable).join('\n'));
}
