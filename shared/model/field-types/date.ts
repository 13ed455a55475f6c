import type { FieldOf, Precision } from '../../contract/fields.ts';
import type { Fault } from '../../util/errors.ts';
import { quote } from '../../util/text.ts';
import { BadValue } from '../values/bad-value.ts';
import {
  compareDates,
  formatInstant,
  isCalendarDate,
  isInstant,
  looksLikeCalendarDate,
  readInstant,
} from '../values/dates.ts';
import type { FieldType } from './field-type.ts';
import { expectString } from './strings.ts';

const EXAMPLES: Record<Precision, string> = {
  year: '2026',
  month: '2026-03',
  day: '2026-03-31',
  hour: '2026-03-31T09:00:00Z',
  minute: '2026-03-31T09:30:00Z',
};

export function precisionOf(field: FieldOf<'date'>): Precision {
  return field.precision ?? 'day';
}

function expected(field: FieldOf<'date'>): string {
  const precision = precisionOf(field);
  const what = isInstant(EXAMPLES[precision])
    ? `an instant with a zone, to the ${precision}`
    : `a ${precision}`;
  return `${what}, like "${EXAMPLES[precision]}"`;
}

/** A bound in the stored form, or nothing if it is no date. */
function readBound(text: string): string | undefined {
  if (isCalendarDate(text)) return text;
  const instant = readInstant(text);
  return instant && formatInstant(instant);
}

/** The time is cut where it was written, so that 10:00 in India stays 10:00 there. */
function cutTime(text: string, precision: Precision): string {
  const zone = /([Zz]|[+-]\d{2}:\d{2})$/.exec(text)?.[0];
  return `${precision === 'hour' ? `${text.slice(0, 13)}:00` : text.slice(0, 16)}${zone}`;
}

export const dateType: FieldType<FieldOf<'date'>, string> = {
  parse(input, field, { existing }) {
    const text = expectString(input, expected(field));
    if (isCalendarDate(text) || existing.includes(text)) return text;
    const instant = readInstant(text) && readInstant(cutTime(text, precisionOf(field)));
    if (instant) return formatInstant(instant);
    const cause = looksLikeCalendarDate(text) ? 'does not exist' : 'is not a date';
    throw new BadValue('invalid_date', `${quote(text)} ${cause}. Use ${expected(field)}.`);
  },

  check(entry, field) {
    if (entry.length !== EXAMPLES[precisionOf(field)].length) {
      return { code: 'wrong_precision', detail: `Use ${expected(field)}, not ${quote(entry)}.` };
    }
    if (field.min !== undefined && compareDates(entry, readBound(field.min) ?? entry) < 0) {
      return { code: 'out_of_range', detail: `Use ${field.min} or later, not ${entry}.` };
    }
    if (field.max !== undefined && compareDates(entry, readBound(field.max) ?? entry) > 0) {
      return { code: 'out_of_range', detail: `Use ${field.max} or earlier, not ${entry}.` };
    }
    return undefined;
  },

  validate(field) {
    const faults: Fault[] = [];
    const [min, max] = (['min', 'max'] as const).map((end) => {
      const text = field[end];
      const bound = text === undefined ? undefined : readBound(text);
      if (text !== undefined && bound === undefined) {
        faults.push({
          field: end,
          code: 'invalid_date',
          detail: `Use ${expected(field)}, not ${quote(text)}.`,
        });
      }
      return bound;
    });
    if (min !== undefined && max !== undefined && compareDates(min, max) > 0) {
      faults.push({ field: 'min', code: 'invalid_range', detail: `min (${min}) is after max (${max}).` });
    }
    return faults;
  },

  jsonSchema(field) {
    const precision = precisionOf(field);
    const forms = {
      year: { pattern: '^\\d{4}$' },
      month: { pattern: '^\\d{4}-\\d{2}$' },
      day: { format: 'date' },
      hour: { format: 'date-time' },
      minute: { format: 'date-time' },
    };
    return {
      type: 'string',
      ...forms[precision],
      precision,
      formatMinimum: field.min,
      formatMaximum: field.max,
    };
  },
};
