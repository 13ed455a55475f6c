import type { JobContext, Slice } from '../../core/jobs/job.ts';
import { batches, jsonBytes } from '../../util/collections.ts';
import { compareText } from '../../util/text.ts';
import type { Preview } from './job-write.ts';

const LIMITS = { count: 100, bytes: 256 * 1024 };

/** Runs a slice, and in a dry run adds a sample of the files that would change to its result, as `changes`. */
export async function withPreviews<Checkpoint>(
  { input, result }: Pick<JobContext<{ dryRun?: boolean }, Checkpoint>, 'input' | 'result'>,
  advance: (onPreview: (preview: Preview) => void) => Promise<Slice<Checkpoint>>,
): Promise<Slice<Checkpoint>> {
  const found: Preview[] = [];
  const slice = await advance((preview) => found.push(preview));
  if (!input.dryRun) return slice;
  const earlier = (result?.changes ?? []) as Preview[];
  const small = found
    .filter((preview) => jsonBytes(preview) <= LIMITS.bytes)
    .sort((left, right) => compareText(left.path, right.path));
  const [changes = []] = batches([...earlier, ...small], LIMITS, jsonBytes);
  return { ...slice, result: { ...slice.result, changes } };
}
