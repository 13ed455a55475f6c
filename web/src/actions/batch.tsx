import { Progress } from '@mantine/core';
import { type ReactNode, useEffect, useRef, useState } from 'react';
import { FieldstoneError } from '../../../shared/contract/client.ts';
import type { File } from '../../../shared/contract/files.ts';
import type { Job } from '../../../shared/contract/jobs.ts';
import { api, messageOf } from '../api/client.ts';
import { noteWritten } from '../browse/queries.ts';
import { isUnderWay } from '../jobs/job-view.tsx';
import { isObject } from '../model/fields.ts';
import { count } from '../ui/format.ts';

const AT_ONCE = 4;
const LISTED_FAULTS = 20;
const WAIT_SECONDS = 10;

export function describe(files: File[]): string {
  const [only] = files;
  return files.length === 1 && only ? only.name || only.share : count(files.length, 'item');
}

/** A folder, or a file that takes long, is answered with a job in place of the file. This waits for its end. */
export async function finished(answer: unknown): Promise<void> {
  if (!isObject(answer)) return;
  if (!('progress' in answer)) return noteWritten(String(answer.id));
  let job = answer as Job;
  while (isUnderWay(job)) job = await api.jobs.get({ params: { id: job.id }, wait: WAIT_SECONDS });
  if (job.status !== 'succeeded' || job.errors.length > 0)
    throw new Error(job.errors[0]?.detail ?? `The job ended as ${job.status}.`);
}

interface Batch {
  /** Acts on each file that an earlier call has not dealt with, and throws with every failure. */
  run(act: (file: File) => Promise<unknown>): Promise<void>;
  progress: ReactNode;
}

/** One request for each of many files. It stops when its dialog closes. */
export function useBatch(files: File[]): Batch {
  const state = useRef({ succeeded: new Set<string>(), isOpen: true }).current;
  const [done, setDone] = useState<number>();
  useEffect(() => {
    state.isOpen = true;
    return () => void Object.assign(state, { isOpen: false });
  }, [state]);

  const run: Batch['run'] = async (act) => {
    const waiting = files.filter(({ id }) => !state.succeeded.has(id)).values();
    const errors: FieldstoneError['errors'] = [];
    const work = async (): Promise<void> => {
      for (const file of waiting) {
        if (!state.isOpen) throw new Error('Stopped.');
        try {
          await finished(await act(file));
          state.succeeded.add(file.id);
          noteWritten(file.id);
        } catch (error) {
          errors.push({ field: file.name, code: 'failed', detail: messageOf(error) });
        }
        setDone(state.succeeded.size);
      }
    };
    await Promise.all(Array.from({ length: AT_ONCE }, work));
    const [first] = errors;
    if (first)
      throw new FieldstoneError(422, {
        detail: `${first.field}: ${first.detail}`,
        errors: errors.slice(0, LISTED_FAULTS),
      });
  };
  const progress = done !== undefined && files.length > 1 && (
    <div role="status">
      {done} of {files.length} done
      <Progress aria-label="Progress" value={(100 * done) / files.length} />
    </div>
  );
  return { run, progress };
}
