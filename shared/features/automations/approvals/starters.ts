import { historyOf } from '../../../core/files/history.ts';
import type { Services } from '../../../core/services.ts';
import type { FileState } from '../../../model/files/record.ts';
import { sortable } from '../../../util/text.ts';
import { type RunEvent, runKey } from '../runs/run.ts';

const ARRIVALS = ['file.uploaded', 'file.copied', 'file.moved'];
const BY_THE_CLOCK_OR_FROM_OUTSIDE = ['schedule', 'date', 'webhook'];
const VERSIONS_LOOKED_AT = 200;

/** The person who last brought the file, as it was at this version. */
async function bringerOf(services: Services, { id, version }: FileState): Promise<string | undefined> {
  const range = { before: sortable(version + 1), descending: true, limit: VERSIONS_LOOKED_AT };
  const history = (await services.state.query(historyOf(id), range)).map(({ value }) => value);
  const arrival = history.find(({ event, source }) => ARRIVALS.includes(event) && source !== 'automation');
  return arrival?.by ?? undefined;
}

/**
 * The users who set a run off, also by way of other runs. `file.indexed`, and a value that extraction sets,
 * name no user, and follow from an upload.
 */
export async function startersOf(services: Services, trigger: RunEvent): Promise<string[]> {
  const earlier = await services.state.getMany(trigger.causes.map(({ run }) => runKey(run)));
  const events = [...earlier.flatMap((stored) => stored?.value.trigger ?? []), trigger];
  const starters = events.flatMap(({ user }) => user ?? []);

  const [{ user, type, file } = trigger] = events;
  const followsArrival = user === null && file && !BY_THE_CLOCK_OR_FROM_OUTSIDE.includes(type);
  const bringer = followsArrival ? await bringerOf(services, file) : undefined;
  return [...new Set(bringer === undefined ? starters : [...starters, bringer])];
}
