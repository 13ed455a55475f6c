import { type StateKey, singleItem } from '../../../aws/keys.ts';
import type { Services } from '../../../core/services.ts';
import { viewerOf } from '../../../model/access/viewer.ts';
import type { Config } from '../../../model/config/config.ts';
import { SYSTEM } from '../../../model/files/caller.ts';
import { changesOf, type FieldstoneEvent, sourceOf } from '../../../model/files/event.ts';
import { attributeName, type FileState, type ValueChange } from '../../../model/files/record.ts';
import { derivedId } from '../../../util/ids.ts';
import { DAY } from '../../../util/time.ts';
import type { StoredAutomation } from '../definitions.ts';
import { newRun, occasion, type RunEvent, type StoredRun } from '../runs/run.ts';
import { brokenFilterRun } from './filtered-run.ts';
import { appliesTo } from './scope.ts';

/** What a condition knows about a file. */
interface Standing {
  matches: boolean;
  version: number;
  found?: Finding;
}

/** A file was found matching, and got its run, with no change in sight that made it so. */
interface Finding {
  by: string;
  /** If the event of that change is only late, its version lies in this range. It then gets no second run. */
  after: number;
  upTo: number;
}

const CREATIONS = ['file.uploaded', 'file.copied', 'folder.created'];
const CHANGES = /\.(fields_changed|moved|deleted|crawled)$/;

function standingKey({ id }: StoredAutomation, file: FileState): StateKey<Standing> {
  return singleItem('condition', id, file.id);
}

export function withChangesUndone(file: FileState, changes: Record<string, ValueChange>): FileState {
  const before = {
    ...file,
    fields: { ...file.fields },
    attributes: { ...file.attributes },
    deletedAt: undefined,
  };
  for (const [key, { from }] of Object.entries(changes)) {
    const name = attributeName(key);
    const values: Record<string, unknown> = name === undefined ? before.fields : before.attributes;
    if (from === null) delete values[name ?? key];
    else values[name ?? key] = from;
  }
  return before;
}

/** The file as it was before an event, so that whether it came to match needs no event to arrive in order. */
function stateBefore(event: FieldstoneEvent, file: FileState): FileState | undefined {
  if (CREATIONS.includes(event.type) && !event.replaced && file.version === 1) return undefined;
  if (event.type === 'file.crawled') return file;
  const source = event.type.endsWith('.moved') ? sourceOf(event) : undefined;
  const before = withChangesUndone(file, changesOf(event));
  return source ? { ...before, share: source.share, path: source.path } : before;
}

/** The run for a file that is found matching, unless it is known to match already. Calling it again is harmless. */
export async function runIfNewlyFound(
  services: Services,
  config: Config,
  stored: StoredAutomation,
  file: FileState,
  by: string,
  origin: Partial<RunEvent> = {},
): Promise<StoredRun[]> {
  const { version } = file;
  const standing = await services.state.update(standingKey(stored, file), (known) =>
    !known || (!known.matches && known.version <= version)
      ? { matches: true, version, found: { by, after: known?.version ?? 0, upTo: version } }
      : undefined,
  );
  if (standing?.found?.by !== by) return [];
  return [newRun(config, stored.definition, occasion(derivedId(by, file.id), 'condition', file, origin))];
}

/** The run for an event that brings a file or a folder under a condition. */
export async function followCondition(
  services: Services,
  config: Config,
  stored: StoredAutomation,
  event: FieldstoneEvent,
): Promise<StoredRun[]> {
  const { definition } = stored;
  const { file, at, user, causes } = event;
  if (!file || !(CREATIONS.includes(event.type) || CHANGES.test(event.type))) return [];
  const origin = { at, user, causes, changes: changesOf(event) };
  const runEvent = occasion(event.id, 'condition', file, origin);
  const holdsFor = (state: FileState | undefined): boolean =>
    state !== undefined && !state.deletedAt && appliesTo(definition, viewerOf(config, SYSTEM), state);

  let [matched, matches] = [false, false];
  try {
    [matched, matches] = [holdsFor(stateBefore(event, file)), holdsFor(file)];
  } catch (error) {
    return [brokenFilterRun(config, definition, runEvent, error)];
  }
  if (matched === matches)
    return matches ? runIfNewlyFound(services, config, stored, file, event.id, origin) : [];

  const { version } = file;
  const standing = await services.state.update(
    standingKey(stored, file),
    (known) => afterChange(known, matches, version),
    file.deletedAt ? { expiresAt: Date.now() + 30 * DAY } : {},
  );
  return matches && !covers(standing?.found, version) ? [newRun(config, definition, runEvent)] : [];
}

function covers(found: Finding | undefined, version: number): found is Finding {
  return found !== undefined && found.after < version && version <= found.upTo;
}

function afterChange(known: Standing | undefined, matches: boolean, version: number): Standing | undefined {
  if (!known || known.version < version) return { ...known, matches, version };
  if (!matches || !covers(known.found, version)) return undefined;
  // A finding stands for one change. Any other in its range gets a run of its own.
  return { ...known, found: { ...known.found, after: version - 1, upTo: version } };
}
