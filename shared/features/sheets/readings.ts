/** `1.234` and `01/02/2026` each have two readings. A column is read in one style, which its other cells show. */

export type Style = 'point' | 'comma' | 'dayFirst' | 'monthFirst';

/** What a cell means under each style that it is valid in. */
export type Readings<T> = Partial<Record<Style, T>>;

/** The style that a column's cells allow no doubt about. If they show none, or both, the locale's. */
export function decideStyle(cells: Readings<unknown>[], ofLocale: Style | undefined): Style | undefined {
  const shown = new Set(cells.map(Object.keys).flatMap((styles) => (styles.length === 1 ? styles : [])));
  return shown.size === 1 ? ([...shown][0] as Style) : ofLocale;
}

/** Answers nothing if the cell has no reading, or several and no style to choose by. */
export function chooseReading(readings: Readings<string>, style: Style | undefined): string | undefined {
  const [only, other] = new Set(Object.values(readings));
  return other === undefined ? only : style && readings[style];
}

export function decimalStyleOf(locale: string): Style {
  const mark = new Intl.NumberFormat(locale).formatToParts(1.5).find(({ type }) => type === 'decimal');
  return mark?.value === ',' ? 'comma' : 'point';
}

export function dateStyleOf(locale: string): Style {
  const first = new Intl.DateTimeFormat(locale)
    .formatToParts(0)
    .find(({ type }) => type === 'day' || type === 'month');
  return first?.type === 'day' ? 'dayFirst' : 'monthFirst';
}
