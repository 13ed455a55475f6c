import { singleItem } from '../../../aws/keys.ts';
import type { Automation } from '../../../contract/automations.ts';
import type { TriggerOf } from '../../../contract/triggers.ts';
import type { Services } from '../../../core/services.ts';
import { sendAt } from '../../../core/timers.ts';
import { viewerOf } from '../../../model/access/viewer.ts';
import type { Config } from '../../../model/config/config.ts';
import { SYSTEM } from '../../../model/files/caller.ts';
import { changesOf, type FieldstoneEvent } from '../../../model/files/event.ts';
import type { Cause, FileState } from '../../../model/files/record.ts';
import { entriesOf } from '../../../model/values/value.ts';
import { own } from '../../../util/collections.ts';
import { derivedId } from '../../../util/ids.ts';
import { DAY } from '../../../util/time.ts';
import { type StoredAutomation, timeZoneOf } from '../definitions.ts';
import { occasion } from '../runs/run.ts';
import { startRuns } from '../runs/store.ts';
import type { AppointmentOf } from '../time/appointments.ts';
import { endOf, shift, startOf } from '../time/durations.ts';
import { runIf } from './filtered-run.ts';
import { appliesTo, isInScope } from './scope.ts';

export interface Moment {
  value: string;
  due: number;
  /** A value that is entered after `due` still fires until this time: while its date lasts, and for a day at least. */
  lapses: number;
}

const ARRIVALS = ['file.uploaded', 'file.moved', 'file.copied', 'file.crawled', 'folder.moved'];

/** When a date trigger fires for each of a file's dates. */
export function momentsOf(config: Config, automation: Automation, file: FileState): Moment[] {
  const { field, before, after, time } = automation.trigger as TriggerOf<'date'>;
  const timeZone = timeZoneOf(config, automation);
  return entriesOf(own(file.fields, field)).flatMap((value) => {
    const start = typeof value === 'string' && startOf(value, timeZone);
    if (!start) return [];
    const shifted = shift(
      time ? start.withPlainTime(time.padStart(5, '0')) : start,
      before ?? after ?? '0 days',
      before ? -1 : 1,
    );
    const due = shifted.epochMilliseconds;
    return [{ value, due, lapses: Math.max(due + DAY, endOf(value, timeZone)?.epochMilliseconds ?? 0) }];
  });
}

/** Whether an automation's day has come for a file. Only a date trigger has to wait for one. */
export function isDue(config: Config, automation: Automation, file: FileState): boolean {
  return (
    automation.trigger.type !== 'date' ||
    momentsOf(config, automation, file).some(({ due }) => due <= Date.now())
  );
}

/** Books a file's dates. Those that it had before need no cancelling, since each is checked when it comes. */
export async function bookDates(
  services: Services,
  config: Config,
  stored: StoredAutomation,
  file: FileState,
  causes: Cause[] = [],
): Promise<void> {
  const { definition, revision } = stored;
  if (file.deletedAt || !isInScope(definition, viewerOf(config, SYSTEM), file)) return;
  const now = Date.now();
  const messages = momentsOf(config, definition, file)
    .filter(({ lapses }) => lapses > now)
    .map(({ value, due: planned }) => {
      const due = Math.max(planned, now);
      // One that fires at once continues the chain that set the date, or a rule that sets its own would never rest.
      const chain = due > now ? [] : causes;
      const body: AppointmentOf<'date'> = {
        type: 'date',
        automation: definition.key,
        revision,
        due,
        file: file.id,
        value,
        causes: chain,
      };
      return { id: derivedId(stored.id, revision, file.id, value), due, body };
    });
  await sendAt(services, 'trigger', messages);
}

export async function followDates(
  services: Services,
  config: Config,
  stored: StoredAutomation,
  event: FieldstoneEvent,
): Promise<void> {
  const { field } = stored.definition.trigger as TriggerOf<'date'>;
  const changes = changesOf(event);
  // With a filter, a change to another field can bring a file in whose time has just passed.
  const mayMatter =
    Object.hasOwn(changes, field) || (stored.definition.filter && Object.keys(changes).length > 0);
  if (!event.file || !(mayMatter || ARRIVALS.includes(event.type))) return;
  await bookDates(services, config, stored, event.file, event.causes);
}

export async function fireDate(
  services: Services,
  config: Config,
  { id: automationId, definition }: StoredAutomation,
  { file: fileId, value, due, causes }: AppointmentOf<'date'>,
): Promise<void> {
  const id = derivedId(automationId, fileId, value);
  const firedKey = singleItem<true>('date-fired', id);
  const [file, fired] = await Promise.all([services.files.get(fileId), services.state.get(firedKey)]);
  const moment = file && momentsOf(config, definition, file).find((candidate) => candidate.value === value);
  if (!moment || file.deletedAt || fired) return;

  const event = occasion(id, 'date', file, { at: new Date(due).toISOString(), causes, value });
  const runs = runIf(config, definition, event, () => appliesTo(definition, viewerOf(config, SYSTEM), file));
  await startRuns(services, runs);
  // It outlasts the run, for a value that is changed and changed back.
  if (runs.length > 0)
    await services.state.put(firedKey, true, { expiresAt: Math.max(moment.lapses, Date.now()) + 30 * DAY });
}
