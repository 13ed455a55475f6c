import { Temporal } from 'temporal-polyfill';
import { quote, suggest } from '../../util/text.ts';
import { BadFilter } from './columns.ts';
import type { Period } from './condition.ts';
import { calendarPeriod, instantPeriod } from './periods.ts';

const VARIABLE = /^(\$NOW|\$TODAY|\$MONTH|\$YEAR)(?:\((.*)\))?$/;
/** How much of a day's ISO form names the period. */
const LENGTHS: Record<string, number> = { $TODAY: 10, $MONTH: 7, $YEAR: 4 };
const OFFSET = /^([+-]?) ?(\d{1,6}) ?(second|minute|hour|day|week|month|year)s?$/i;

function readOffset(variable: string, offset: string): Record<string, number> {
  const [, sign, count, unit] = OFFSET.exec(offset.trim()) ?? [];
  if (unit === undefined) {
    throw new BadFilter('invalid_date', `Write the offset like ${variable}(-7 days), not ${quote(offset)}.`);
  }
  if (variable !== '$NOW' && /second|minute|hour/i.test(unit)) {
    throw new BadFilter(
      'invalid_date',
      `${variable} moves by days, weeks, months or years. Use $NOW for ${unit}s.`,
    );
  }
  return { [`${unit.toLowerCase()}s`]: Number(`${sign}${count}`) + 0 };
}

/** `$NOW` is one second, and the others a whole day, month or year in the given zone. */
export function variablePeriod(text: string, now: number, timeZone: string): Period {
  const [, variable, offset] = VARIABLE.exec(text) ?? [];
  if (variable === undefined) {
    const hint =
      suggest(text.replace(/\(.*/, ''), ['$NOW', ...Object.keys(LENGTHS)]) ||
      ' Dates take $NOW, $TODAY, $MONTH and $YEAR.';
    throw new BadFilter('unknown_variable', `There is no variable ${quote(text)}.${hint}`);
  }
  const present = Temporal.Instant.fromEpochMilliseconds(now).toZonedDateTimeISO(timeZone);
  const duration: Record<string, number> = offset === undefined ? { days: 0 } : readOffset(variable, offset);
  const moved = Math.abs(duration.years ?? 0) < 10_000 ? present.add(duration) : undefined;
  if (!moved || moved.year < 1 || moved.year > 9999) {
    throw new BadFilter('invalid_date', `${quote(text)} is outside the years 1 to 9999.`);
  }
  return variable === '$NOW'
    ? instantPeriod(moved.epochMilliseconds, timeZone)
    : calendarPeriod(moved.toPlainDate().toString().slice(0, LENGTHS[variable]), timeZone);
}
