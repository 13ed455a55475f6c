import type { Leasable } from '../../aws/leases.ts';
import type { Job, JobError } from '../../contract/jobs.ts';
import type { Sight } from '../../model/access/sight.ts';
import type { Viewer } from '../../model/access/viewer.ts';
import type { Caller } from '../../model/files/caller.ts';
import type { Services } from '../services.ts';

export interface StoredJob extends Omit<Job, 'owner'>, Leasable {
  owner: Caller;
  input: unknown;
  checkpoint?: unknown;
  /** How often the job has handed itself on to a further invocation. */
  hops: number;
  /** Its last slice asked that the next one not begin before this. */
  restsUntil?: number;
  download?: Download;
  /** All that its owner could see while it ran. */
  sight?: Sight;
  /** What its download shows. `files` is the key of a blob with their ids. */
  shows?: { files?: string; fields: string[] };
  /** It was cancelled during a slice, which may go on writing. Its worker clears this, unless it has died. */
  stoppingUntil?: number;
}

/** A file in the data bucket that a job has made. Whoever may still see all of it gets a fresh `result.url`. */
export interface Download {
  key: string;
  name: string;
}

export interface JobContext<Input, Checkpoint> {
  services: Services;
  /** The owner, with the rights that they have now. */
  viewer: Viewer;
  id: string;
  input: Input;
  checkpoint: Checkpoint | undefined;
  progress: Job['progress'];
  /** As the slices so far have left it. */
  result?: Job['result'];
}

/** A slice ends with a checkpoint to go on from, or with the job's result. Its errors add to the job's. */
export type Slice<Checkpoint> = { progress?: Job['progress']; errors?: JobError[] } & (
  | {
      checkpoint: Checkpoint;
      result?: Job['result'];
      /** For a job that waits for others: it gives up its worker for this long. */
      restSeconds?: number;
    }
  | { result: NonNullable<Job['result']>; download?: Download }
);

/** A download of more files than this is judged by its owner's grants alone. */
export const MAX_JUDGED_FILES = 10_000;

export interface DownloadContents {
  /** Their ids. It is enough to name one more than `MAX_JUDGED_FILES`. */
  files: string[];
  fields: string[];
}

export interface JobType<Input, Checkpoint> {
  /** For a job that makes a download: what that will show. Without it, any loss of a right ends the download. */
  contents?(context: JobContext<Input, Checkpoint>): Promise<DownloadContents>;
  /**
   * Does the next few seconds of work. After a crash it is called again with the same checkpoint, so its
   * writes need operation ids that derive from the job's. Throwing a `Problem` fails the job.
   */
  advance(context: JobContext<Input, Checkpoint>): Promise<Slice<Checkpoint>>;
}

export function isOver({ status }: Pick<Job, 'status'>): boolean {
  return status !== 'queued' && status !== 'running';
}

export function isOwnerOf(viewer: Viewer, { owner, createdAt }: StoredJob): boolean {
  return viewer.is(owner.type === 'user' ? owner.key : null, createdAt);
}

/** The name under which jobs of one type are stored, typed by their input. Starting one loads none of its code. */
export type JobName<Input> = string & { readonly takes?: (input: Input) => void };

export interface NamedJobType {
  name: string;
  type: JobType<unknown, unknown>;
}

export function jobType<Input, Checkpoint>(
  name: JobName<Input>,
  type: JobType<Input, Checkpoint>,
): NamedJobType {
  return { name, type };
}

export interface WithJobs {
  jobTypes?(): Promise<{ jobTypes: NamedJobType[] }>;
}
