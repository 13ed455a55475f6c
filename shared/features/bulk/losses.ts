import type { JobContext, Slice } from '../../core/jobs/job.ts';
import { type Entry, entriesOf, sameValue, type Value } from '../../model/values/value.ts';
import { batches, jsonBytes } from '../../util/collections.ts';
import { compareText } from '../../util/text.ts';
import type { Preview } from './job-write.ts';

const LIMITS = { count: 100, bytes: 64 * 1024 };

/** The entries of one field that a file would no longer have. */
interface Loss extends Pick<Preview, 'id' | 'path'> {
  field: string;
  values: Entry[];
}

function lossesIn({ id, path, changes }: Preview): Loss[] {
  return Object.entries(changes).flatMap(([field, { from, to }]) => {
    const kept = entriesOf(to as Value | null);
    const values = entriesOf(from as Value | null).filter(
      (entry) => !kept.some((other) => sameValue(entry, other)),
    );
    return values.length > 0 ? [{ id, path, field, values }] : [];
  });
}

/** Adds what a slice of a dry run would lose to its result: `lostValues` counts all, and `lost` lists the first. */
export function withLosses<Checkpoint>(
  { result }: Pick<JobContext<unknown, Checkpoint>, 'result'>,
  slice: Slice<Checkpoint>,
  previews: Preview[],
): Slice<Checkpoint> {
  const found = previews.flatMap(lossesIn).sort((left, right) => compareText(left.path, right.path));
  const lostValues = found.reduce(
    (count, { values }) => count + values.length,
    Number(result?.lostValues ?? 0),
  );
  if (lostValues === 0) return slice;
  const small = found.filter((loss) => jsonBytes(loss) <= LIMITS.bytes);
  const [lost = []] = batches([...((result?.lost ?? []) as Loss[]), ...small], LIMITS, jsonBytes);
  return { ...slice, result: { ...slice.result, lostValues, lost } };
}
