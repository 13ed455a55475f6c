import { SYSTEM, viewerOf } from '../../access/viewer.ts';
import { type StateKey, singleItem } from '../../aws/keys.ts';
import type { Config } from '../../config/config.ts';
import { changesOf, type FieldstoneEvent, sourceOf } from '../../events/event.ts';
import { attributeName, type FileState } from '../../files/record.ts';
import type { Services } from '../../services.ts';
import { derivedId } from '../../util/ids.ts';
import { DAY } from '../../util/time.ts';
import type { StoredAutomation } from '../definitions.ts';
import { newRun, occasion, type RunEvent, type StoredRun } from '../runs/run.ts';
import { brokenFilterRun } from './filtered-run.ts';
import { appliesTo } from './scope.ts';

/** What a condition knows about a file. */
interface Standing {
  matches: boolean;
  version: number;
  /** Set when the file was found matching, with no change in sight that made it so: by whom, and at which version. */
  found?: { by: string; version: number };
}

const CREATIONS = ['file.uploaded', 'file.copied', 'file.crawled', 'folder.created'];
const CHANGES = /\.(fields_changed|moved|deleted)$/;

function standingKey({ id }: StoredAutomation, file: FileState): StateKey<Standing> {
  return singleItem('condition', id, file.id);
}

/** The file as it was before an event, so that whether it came to match needs no event to arrive in order. */
function stateBefore(event: FieldstoneEvent, file: FileState): FileState | undefined {
  if (CREATIONS.includes(event.type) && !event.replaced && file.version === 1) return undefined;
  const source = event.type.endsWith('.moved') ? sourceOf(event) : undefined;
  const before = {
    ...file,
    fields: { ...file.fields },
    attributes: { ...file.attributes },
    deletedAt: undefined,
  };
  for (const [key, { from }] of Object.entries(changesOf(event))) {
    const name = attributeName(key);
    const values: Record<string, unknown> = name === undefined ? before.fields : before.attributes;
    if (from === null) delete values[name ?? key];
    else values[name ?? key] = from;
  }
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
      ? { matches: true, version, found: { by, version } }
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
    (known) => (known && known.version >= version ? undefined : { ...known, matches, version }),
    file.deletedAt ? { expiresAt: Date.now() + 30 * DAY } : {},
  );
  // Whoever found it matching at this version or a later one has acted on this very change.
  const isActedOn = (standing?.found?.version ?? 0) >= version;
  return matches && !isActedOn ? [newRun(config, definition, runEvent)] : [];
}
