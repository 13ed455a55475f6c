import { singleItem } from '../../../aws/keys.ts';
import { startJob } from '../../../core/jobs/store.ts';
import type { Services } from '../../../core/services.ts';
import { sendAt } from '../../../core/timers.ts';
import type { Config } from '../../../model/config/config.ts';
import { settings } from '../../../model/config/settings.ts';
import { SYSTEM } from '../../../model/files/caller.ts';
import { derivedId } from '../../../util/ids.ts';
import { DAY, SECOND } from '../../../util/time.ts';
import { type StoredAutomation, timeZoneOf } from '../definitions.ts';
import { AUTOMATION_SCAN_JOB } from '../job-names.ts';
import type { Appointment } from '../time/appointments.ts';
import { timesOf } from '../time/cron.ts';
import { fireSchedule } from './schedule.ts';

/** A delay of whole seconds makes a message a little late. That is no outage, and skips no time. */
const GRACE_MS = 2 * SECOND;

/** A schedule's next time, or when to look for files that time alone has brought under a condition. */
function nextTime(config: Config, { definition }: StoredAutomation, after: number): number | undefined {
  const { trigger, filter } = definition;
  if (trigger.type === 'schedule')
    return timesOf(trigger, timeZoneOf(config, definition), after).next().value;
  const text = trigger.type === 'condition' ? JSON.stringify(filter ?? {}) : '';
  const cron =
    (text.includes('"$NOW') && '*/5 * * * *') || (/"\$(TODAY|MONTH|YEAR)/.test(text) && '0 0 * * *');
  return cron ? timesOf({ cron }, config.get(settings).timeZone, after).next().value : undefined;
}

function book(services: Services, { definition, revision }: StoredAutomation, due: number): Promise<void> {
  const body: Appointment = { type: 'recurring', automation: definition.key, revision, due };
  return sendAt(services, 'trigger', [{ id: derivedId(definition.key, revision), due, body }]);
}

async function scan(
  services: Services,
  { definition, revision }: StoredAutomation,
  due: number,
): Promise<void> {
  const id = derivedId('scan', definition.key, revision, due);
  await startJob(services, {
    id,
    type: AUTOMATION_SCAN_JOB,
    owner: SYSTEM,
    input: { automation: definition.key, revision },
  });
}

/** Sets going what a newly saved trigger needs besides events. Doing it again is harmless. */
export async function arm(services: Services, config: Config, stored: StoredAutomation): Promise<void> {
  const { type } = stored.definition.trigger;
  const savedAt = Date.parse(stored.revision);
  if (type === 'condition' || type === 'date') await scan(services, stored, savedAt);
  const first = nextTime(config, stored, savedAt);
  if (first !== undefined) await book(services, stored, first);
}

/** Fires one time and books the next. After an outage the next is one that lies ahead, so missed times fire once. */
export async function recur(
  services: Services,
  config: Config,
  stored: StoredAutomation,
  due: number,
): Promise<void> {
  const key = singleItem<number>('recurring', stored.id, stored.revision);
  // A repeated message would otherwise start a second line of appointments.
  if (due < ((await services.state.get(key))?.value ?? 0)) return;

  const isSchedule = stored.definition.trigger.type === 'schedule';
  await (isSchedule ? fireSchedule(services, config, stored, due) : scan(services, stored, due));
  const next = nextTime(config, stored, Date.now() - due > GRACE_MS ? Date.now() : due);
  if (next === undefined) return;
  await book(services, stored, next);
  await services.state.update(key, (booked = 0) => (next > booked ? next : undefined), {
    expiresAt: next + 30 * DAY,
  });
}
