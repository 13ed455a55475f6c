import type { FieldDefinition } from '../../../../shared/contract/fields.ts';
import type { File } from '../../../../shared/contract/files.ts';
import { nameOf } from '../../api/people.ts';
import { valueIn } from '../../model/columns.ts';
import { entriesOf, isObject, optionsOf } from '../../model/fields.ts';
import { formatDate, formatNumber } from '../../ui/format.ts';
import type { Column } from './layout.ts';

const MEASURED_ROWS = 100;
const LEAST_WIDTH = 84;

/** What a cell holds besides its text: its padding, a thumbnail and a flag, a tag's own padding, an arrow. */
const AROUND = { cell: 26, name: 72, tag: 18, heading: 44 };

export interface Measured {
  files: File[];
  people: ReadonlyMap<string, string>;
  /** What stands in a file's first cell. */
  titleOf(file: File): string;
}

const ruler = document.createElement('canvas').getContext('2d');

function textOf(field: FieldDefinition, entry: unknown, { people }: Measured): string | undefined {
  if (field.type === 'date') return formatDate(String(entry));
  if (field.type === 'delegate') return nameOf(people, String(entry));
  if (field.type === 'select')
    return optionsOf(field).find(({ value }) => value === entry)?.label ?? String(entry);
  if (field.key === '$size') return '999.9 MB';
  const amount = isObject(entry) ? entry.amount : entry;
  if (typeof amount === 'number') return `${field.type === 'money' ? 'CHF ' : ''}${formatNumber(amount)}.00`;
  return isObject(entry) || field.type === 'file' ? undefined : String(entry).slice(0, 200);
}

/** The width in which nothing of the column is cut off. For what is not plain text, that is its usual width. */
function neededBy({ field, width }: Column, measured: Measured): number {
  const widthOf = (text: string): number => ruler?.measureText(text).width ?? 0;
  const cells = measured.files.slice(0, MEASURED_ROWS).map((file) => {
    if (field.key === '$name') return widthOf(measured.titleOf(file)) + AROUND.name;
    const texts = entriesOf(valueIn(file, field.key)).map((entry) => textOf(field, entry, measured));
    if (texts.includes(undefined)) return width;
    return (
      widthOf(texts.join(', ')) + AROUND.cell + (field.type === 'select' ? AROUND.tag * texts.length : 0)
    );
  });
  return Math.ceil(Math.max(LEAST_WIDTH, widthOf(field.name) + AROUND.heading, ...cells));
}

/**
 * Shares the room among the columns that the user has not sized. Each keeps what it needs of its usual width,
 * what is spare goes to those that are cut off, and the rest is spread evenly.
 */
export function fitColumns(columns: Column[], room: number, measured: Measured): Column[] {
  if (ruler) ruler.font = `500 13px ${getComputedStyle(document.body).fontFamily}`;
  const fits = columns.map((column) => {
    const needed = column.isSized ? column.width : neededBy(column, measured);
    return { column, needed, width: Math.min(needed, column.width) };
  });
  let spare = Math.max(0, room - fits.reduce((sum, { width }) => sum + width, 0));
  const cut = fits.filter(({ needed, width }) => needed > width);
  cut.sort((left, right) => left.needed - left.width - (right.needed - right.width));
  for (const [index, fit] of cut.entries()) {
    const added = Math.min(fit.needed - fit.width, Math.floor(spare / (cut.length - index)));
    fit.width += added;
    spare -= added;
  }
  const share = Math.floor(spare / Math.max(1, columns.filter(({ isSized }) => !isSized).length));
  return fits.map(({ column, width }) => ({ ...column, width: column.isSized ? width : width + share }));
}
