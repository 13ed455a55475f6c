import type { FieldDefinition } from '../../../contract/fields.ts';
import type { Config } from '../../../model/config/config.ts';
import { groups, users } from '../../../model/config/people.ts';
import { settings } from '../../../model/config/settings.ts';
import { optionsOf } from '../../../model/field-types/select.ts';
import { isCalendarDate } from '../../../model/values/dates.ts';
import { isPlainObject } from '../../../util/collections.ts';
import { listSome } from '../../../util/text.ts';

const MAX_SHOWN = 100;

/** An instant in the workspace's language and zone. */
export function readableTime(config: Config, time: string | number): string {
  const { locale, timeZone } = config.get(settings);
  const day = { year: 'numeric', month: 'short', day: 'numeric' } as const;
  const clock = { hour: 'numeric', minute: '2-digit', timeZoneName: 'short' } as const;
  return new Date(time).toLocaleString(locale, { ...day, ...clock, timeZone });
}

function readableDate(config: Config, text: string): string {
  const [, variable, offset] = /^\$(NOW|TODAY)(?:\((.*)\))?$/.exec(text) ?? [];
  if (variable) return [variable.toLowerCase(), offset].filter(Boolean).join(' ');
  if (text.length <= 4 || Number.isNaN(Date.parse(text))) return text;
  if (!isCalendarDate(text)) return readableTime(config, text);
  const day = text.length > 7 ? 'numeric' : undefined;
  const parts = { year: 'numeric', month: 'short', day, timeZone: 'UTC' } as const;
  return new Date(text).toLocaleDateString(config.get(settings).locale, parts);
}

function readableNumber(config: Config, amount: number, currency?: string): string {
  const { locale } = config.get(settings);
  const style = currency ? ({ style: 'currency', currency } as const) : {};
  return amount.toLocaleString(locale, { maximumFractionDigits: 15, ...style });
}

/** A subject, or a bare user's key, by name. */
export function readablePerson(config: Config, subject: string): string {
  if (subject === 'all' || subject === 'everyone') return 'everyone';
  const key = subject.replace(/^(user|group):/, '');
  return (subject.startsWith('group:') ? config.find(groups, key) : config.find(users, key))?.name ?? key;
}

function readableText(config: Config, field: FieldDefinition | undefined, text: string): string {
  if (field?.type === 'select') return optionsOf(field).find(({ key }) => key === text)?.label ?? text;
  if (field?.type === 'date') return readableDate(config, text);
  if (field?.type === 'delegate') return readablePerson(config, text);
  return `"${text.length > MAX_SHOWN ? `${text.slice(0, MAX_SHOWN).toWellFormed()}…` : text}"`;
}

function readableObject(
  config: Config,
  field: FieldDefinition | undefined,
  value: Record<string, unknown>,
): string {
  const { amount, currency, by, at } = value;
  if (field?.type === 'money' && typeof amount === 'number')
    return readableNumber(config, amount, typeof currency === 'string' ? currency : undefined);
  if (field?.type === 'signature')
    return `signed by ${readablePerson(config, String(by))} on ${readableTime(config, String(at))}`;
  const parts = Object.entries(value).map(([key, inner]) => {
    const part =
      field?.type === 'record' ? field.fields.find((candidate) => candidate.key === key) : undefined;
    return `${part?.name ?? key} ${readableValue(config, part, inner)}`;
  });
  return `(${parts.join(', ')})`;
}

/** A stored value, or a filter's operand, as it stands in a sentence. */
export function readableValue(config: Config, field: FieldDefinition | undefined, value: unknown): string {
  if (value === undefined || value === null) return 'not set';
  if (Array.isArray(value)) return listSome(value.map((entry) => readableValue(config, field, entry)));
  if (typeof value === 'boolean') return value ? 'yes' : 'no';
  if (typeof value === 'number') return readableNumber(config, value);
  return isPlainObject(value)
    ? readableObject(config, field, value)
    : readableText(config, field, String(value));
}
