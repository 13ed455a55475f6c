let locale = 'en-US';
const numberFormats = new Map<string, Intl.NumberFormat>();
const dateFormats = new Map<string, Intl.DateTimeFormat>();

/** Numbers and dates are written in the workspace's locale. */
export function setLocale(next: string): void {
  locale = next;
}

/** Making a formatter costs far more than using it, and a grid formats thousands of cells. */
function kept<Format>(formats: Map<string, Format>, options: object, make: () => Format): Format {
  const key = locale + JSON.stringify(options);
  const format = formats.get(key) ?? make();
  formats.set(key, format);
  return format;
}

export function formatNumber(value: number, options: Intl.NumberFormatOptions = {}): string {
  const all = { maximumFractionDigits: 15, ...options };
  return kept(numberFormats, all, () => new Intl.NumberFormat(locale, all)).format(value);
}

function formatTime(date: Date, options: Intl.DateTimeFormatOptions): string {
  return kept(dateFormats, options, () => new Intl.DateTimeFormat(locale, options)).format(date);
}

export function formatInstant(instant: string, timeZone?: string): string {
  return formatTime(new Date(instant), { dateStyle: 'medium', timeStyle: 'short', timeZone });
}

/** A year, month or day has no zone, so it reads the same everywhere. An instant is shown in local time. */
export function formatDate(text: string): string {
  const date = new Date(text);
  if (text.length <= 4 || Number.isNaN(date.getTime())) return text;
  if (text.length === 7) return formatTime(date, { year: 'numeric', month: 'short', timeZone: 'UTC' });
  return text.length === 10
    ? formatTime(date, { dateStyle: 'medium', timeZone: 'UTC' })
    : formatInstant(text);
}

export function formatSize(bytes: number): string {
  const units = ['B', 'kB', 'MB', 'GB', 'TB'];
  const power = Math.min(units.length - 1, Math.floor(Math.log10(Math.max(1, bytes)) / 3));
  return `${formatNumber(bytes / 1000 ** power, { maximumFractionDigits: 1 })} ${units[power]}`;
}

export function count(amount: number, one: string, many = `${one}s`): string {
  return `${formatNumber(amount)} ${amount === 1 ? one : many}`;
}

/** `fields_changed`, `file.moved` and `setFields` as words. */
export function words(name: string): string {
  const spaced = name
    .replace(/[._-]/g, ' ')
    .replace(/([a-z])([A-Z])/g, '$1 $2')
    .toLowerCase();
  return spaced.charAt(0).toUpperCase() + spaced.slice(1);
}

function separators(): { group: string; decimal: string } {
  const parts = new Intl.NumberFormat(locale).formatToParts(1_234_567.8);
  const named = (name: string): string => parts.find(({ type }) => type === name)?.value ?? '';
  return { group: named('group'), decimal: named('decimal') };
}

/** Pads to `decimals` places, and never rounds. */
export function numberToTyped(value: number, decimals = 0): string {
  const padded = value.toFixed(Math.min(decimals, 4));
  return (Number(padded) === value ? padded : String(value)).replace('.', separators().decimal);
}

/**
 * Reads a number as it is written in the workspace's locale. What is not clearly one stays text,
 * so that the API reads it or says what is wrong with it: "12,5" never becomes 125.
 */
export function typedToNumber(typed: string): number | string {
  const { group, decimal } = separators();
  const [whole = '', fraction = '', ...more] = typed.trim().replace(/^−/, '-').split(decimal);
  const [first = '', ...groups] = whole.split(/\s/.test(group) ? /\s/ : group);
  const isGrouped = /^-?[1-9]\d{0,2}$/.test(first) && groups.every((digits) => /^\d{3}$/.test(digits));
  const plain = `${first}${groups.join('')}${fraction && `.${fraction}`}`;
  if (more.length > 0 || (groups.length > 0 && !isGrouped) || !/^-?(\d+|\d*\.\d+)$/.test(plain)) return typed;
  // More digits than a double holds would be rounded here unseen.
  return plain.replace(/\D/g, '').length > 15 ? plain : Number(plain);
}

/** A key made from a name: "Due date" gives "due_date". */
export function keyFrom(name: string): string {
  return name
    .normalize('NFKD')
    .replace(/\p{M}/gu, '')
    .toLowerCase()
    .replace(/[^a-z0-9]+/g, '_')
    .replace(/^[^a-z]+|_+$/g, '')
    .slice(0, 64);
}

/** For what is known by its name alone. The random end keeps a new one from replacing another. */
export function uniqueKeyFrom(name: string): string {
  return [keyFrom(name).slice(0, 50), crypto.randomUUID().slice(0, 6)].filter(Boolean).join('-');
}
