import { styleText } from 'node:util';

const MAX_CELL = 60;
const BAR_WIDTH = 30;

/** Names and values are other people's text, and must not be able to send commands to the terminal. */
export function printable(value: unknown): string {
  const text = typeof value === 'string' ? value : (JSON.stringify(value) ?? '');
  return text.replace(/\p{Cc}/gu, (control) =>
    JSON.stringify(control)
      .slice(1, -1)
      .replace(/\p{Cc}/u, '?'),
  );
}

export function cell(value: unknown): string {
  if (Array.isArray(value) && value.every((entry) => typeof entry !== 'object'))
    return printable(value.join(', '));
  const money = value as { amount?: number; currency?: string } | null | undefined;
  const isMoney =
    typeof money?.amount === 'number' &&
    Object.keys(money).every((key) => key === 'amount' || key === 'currency');
  return isMoney ? `${money.amount} ${money.currency ?? ''}`.trim() : printable(value ?? '');
}

export function describeValueChanges(changes: Record<string, { from?: unknown; to?: unknown }>): string {
  const shown = (value: unknown): string => cell(value ?? '(unset)');
  return Object.entries(changes)
    .map(([key, { from, to }]) => `${printable(key)}: ${shown(from)} → ${shown(to)}`)
    .join('; ');
}

/** The first column names the row, and is never cut short. */
export function table(header: string[], rows: unknown[][]): string {
  const shorten = (text: string, column: number): string =>
    column > 0 && text.length > MAX_CELL ? `${text.slice(0, MAX_CELL - 1)}…` : text;
  const lines = [header, ...rows].map((row) => row.map(cell).map(shorten));
  const widths = header.map((_name, column) =>
    lines.reduce((most, line) => Math.max(most, line[column]?.length ?? 0), 0),
  );
  const [first = '', ...rest] = lines.map((line) =>
    line
      .map((text, column) => text.padEnd(widths[column] ?? 0))
      .join('  ')
      .trimEnd(),
  );
  return [styleText('bold', first), ...rest].join('\n');
}

export function counted(amount: number, noun: string): string {
  return `${amount} ${noun}${amount === 1 ? '' : 's'}`;
}

export function formatBytes(bytes: number): string {
  const power = Math.min(4, Math.floor(Math.log10(Math.max(1, bytes)) / 3));
  return `${Number((bytes / 1000 ** power).toFixed(1))} ${['B', 'kB', 'MB', 'GB', 'TB'][power]}`;
}

/** A bar on a terminal, and nothing anywhere else. */
export class Progress {
  readonly #label: string;
  readonly #format: (amount: number) => string;

  constructor(label: string, format: (amount: number) => string = String) {
    this.#label = label;
    this.#format = format;
  }

  show(done: number, total: number | null): void {
    const filled = total ? Math.round(Math.min(1, done / total) * BAR_WIDTH) : 0;
    const bar = total
      ? `[${'#'.repeat(filled).padEnd(BAR_WIDTH)}] ${this.#format(done)} of ${this.#format(total)}`
      : this.#format(done);
    this.#draw(`${this.#label} ${bar}`);
  }

  end(): void {
    this.#draw('');
  }

  #draw(line: string): void {
    if (process.stderr.isTTY) process.stderr.write(`\r\x1b[K${line}`);
  }
}
