import { Cron } from 'croner';
import { type intervals, type TriggerOf, weekdays } from '../../../contract/triggers.ts';
import { messageOf } from '../../../util/errors.ts';
import { failure } from '../faults.ts';
import { zoned } from './durations.ts';

type Schedule = Pick<TriggerOf<'schedule'>, 'cron' | 'days' | 'times' | 'interval'>;

const INTERVALS: Record<(typeof intervals)[number], string> = {
  day: '0 0 * * *',
  week: '0 0 * * 1',
  weekEnd: '0 0 * * 0',
  month: '0 0 1 * *',
  monthEnd: '0 0 L * *',
  quarter: '0 0 1 1,4,7,10 *',
  quarterEnd: '0 0 L 3,6,9,12 *',
  year: '0 0 1 1 *',
  yearEnd: '0 0 31 12 *',
};

const NEVER = Number.POSITIVE_INFINITY;

function expressionsOf({ cron, days, times = ['00:00'], interval }: Schedule): string[] {
  if (cron !== undefined) return [cron];
  if (interval !== undefined) return [INTERVALS[interval]];
  const numberOf = (day: string | number): number =>
    typeof day === 'number' ? day : weekdays.findIndex((name) => day.toLowerCase().startsWith(name));
  return times.map((time) => {
    const [hour, minute] = time.split(':').map(Number);
    return `${minute} ${hour} * * ${days?.map(numberOf).join(',') ?? '*'}`;
  });
}

/** A cron expression read off a wall clock that never changes. The time zone is applied around it. */
class WallClock {
  /** It names hours, so each of its times comes once a day, whatever the clocks do. */
  readonly isDaily: boolean;
  readonly #cron: Cron;

  constructor(expression: string) {
    const fields = expression.trim().split(/\s+/);
    const isNickname = /^@\w+$/.test(expression.trim());
    if (!isNickname && fields.length !== 5 && fields.length !== 6) {
      throw failure('invalid_cron', `A cron expression has five or six fields, not ${fields.length}.`);
    }
    // Croner takes text with a colon for a single date.
    if (expression.includes(':')) throw failure('invalid_cron', 'A cron expression has no ":".');
    this.isDaily = isNickname ? fields[0] !== '@hourly' : !/^(\*|\*\/1|0-23)$/.test(fields.at(-4) ?? '');
    try {
      this.#cron = new Cron(fields.join(' ').replaceAll('?', '*'), { utcOffset: 0, sloppyRanges: true });
    } catch (error) {
      throw failure('invalid_cron', `${messageOf(error).replace(/^CronPattern: |\.$/g, '')}.`);
    }
  }

  /** The first time after `after`, as long as the clocks stay this far ahead of UTC. */
  next(after: number, offset: number): number {
    return (this.#cron.nextRun(new Date(after + offset))?.getTime() ?? NEVER) - offset;
  }
}

/** The time between two changes of the clocks. They moved by `jump` at its start. */
function stretchAt(time: number, timeZone: string): Record<'start' | 'end' | 'offset' | 'jump', number> {
  const offsetAt = (moment: number): number => zoned(moment, timeZone).offsetNanoseconds / 1e6;
  const start = zoned(time + 1, timeZone).getTimeZoneTransition('previous')?.epochMilliseconds;
  const end = zoned(time, timeZone).getTimeZoneTransition('next')?.epochMilliseconds ?? NEVER;
  const offset = offsetAt(time);
  return {
    start: start ?? -NEVER,
    end,
    offset,
    jump: start === undefined ? 0 : offset - offsetAt(start - 1),
  };
}

function nextIn(clock: WallClock, timeZone: string, after: number): number {
  const { start, end, offset, jump } = stretchAt(after + 1, timeZone);
  // In an hour that comes twice, a daily time has had its turn.
  const from = clock.isDaily && jump < 0 ? Math.max(after, start - jump - 1) : after;
  let next = clock.next(from, offset);
  if (clock.isDaily && after < start + jump && jump > 0) {
    // A daily time that the clocks skipped comes when it would have come without the change.
    const skipped = clock.next(after, offset - jump);
    if (skipped < start + jump) next = Math.min(next, skipped);
  }
  return next < end || next === NEVER ? next : nextIn(clock, timeZone, end - 1);
}

/** The times at which a schedule fires after a given one, in epoch milliseconds. */
export function* timesOf(schedule: Schedule, timeZone: string, after: number): Generator<number, undefined> {
  const clocks = expressionsOf(schedule).map((expression) => new WallClock(expression));
  let upcoming = clocks.map((clock) => ({ clock, time: nextIn(clock, timeZone, after) }));
  while (true) {
    const next = Math.min(...upcoming.map(({ time }) => time));
    if (next === NEVER) return;
    yield next;
    upcoming = upcoming.map(({ clock, time }) => ({
      clock,
      time: time === next ? nextIn(clock, timeZone, next) : time,
    }));
  }
}
