import type { LinePart } from '../../../contract/extraction.ts';
import type { InvoiceLine } from '../findings.ts';
import { amountsIn } from '../text/amounts.ts';
import { type Cell, type Line, overlap } from '../text/layout.ts';
import type { Sheet } from './candidates.ts';

export interface TableRules {
  /** The part that a heading's column holds. */
  partOf(heading: string): LinePart | undefined;
  isHeader(parts: LinePart[]): boolean;
  isEnd(line: Line): boolean;
}

export interface Table {
  rows: InvoiceLine[];
  /** The header as it is printed. */
  text: string;
  /** The indexes of the lines that the rows were read from. */
  taken: Set<number>;
}

interface Column extends Cell {
  part: LinePart | undefined;
}

const NUMERIC: (LinePart | undefined)[] = ['quantity', 'unitPrice', 'taxRate', 'net'];

/** In heights of the text: how far a heading's or a description's next line may be. */
const WRAPPED = 1.7;

function isNear(one: Line, other: Line | undefined): other is Line {
  return other?.page === one.page && Math.abs(other.y - one.y) < WRAPPED * (one.cells[0]?.height ?? 0);
}

function headerAt(lines: Line[], row: number, rules: TableRules): Column[] | undefined {
  const line = lines[row];
  if (!line || line.cells.length < 2 || /\d[.,]\d/.test(line.text)) return undefined;
  const columns = line.cells.map((cell) => ({ ...cell, part: rules.partOf(cell.text) }));
  if (columns.filter(({ part }) => part).length < 2) return undefined;

  // A heading that wraps stands above and below the others.
  const wrapped = [lines[row - 1], lines[row + 1]]
    .flatMap((other) => (isNear(line, other) && !/\d/.test(other.text) ? other.cells : []))
    .filter((cell) => columns.every((column) => overlap(column, cell) <= 0));
  for (const group of Map.groupBy(wrapped, (cell) =>
    wrapped.find((one) => overlap(one, cell) > 0),
  ).values()) {
    const part = rules.partOf(group.map(({ text }) => text).join(' '));
    if (group[0]) columns.push({ ...group[0], part });
  }
  columns.sort((one, other) => one.left - other.left);
  return rules.isHeader(columns.flatMap(({ part }) => part ?? [])) ? columns : undefined;
}

/** Headings may be centred over their columns, so words never go to a column of numbers. */
function columnOf(cell: Cell, columns: Column[]): Column | undefined {
  const isWords = !/\d/.test(cell.text) || /\p{L}{3}.* \p{L}{3}|^\p{L}{4}/u.test(cell.text);
  const fitting = columns.filter(({ part }) => !isWords || (!NUMERIC.includes(part) && part !== 'position'));
  return fitting.toSorted((one, other) => overlap(other, cell) - overlap(one, cell))[0];
}

function readRow(line: Line, columns: Column[], { decimalMark }: Sheet): InvoiceLine {
  const row: InvoiceLine = {};
  for (const cell of line.cells) {
    const part = columnOf(cell, columns)?.part;
    if (part === undefined || /^[€$£]$|^[A-Z]{3}$/.test(cell.text)) continue;
    if (!NUMERIC.includes(part)) {
      row[part] = row[part] === undefined ? cell.text : `${row[part]} ${cell.text}`;
      continue;
    }
    const [amount] = amountsIn(cell.text, decimalMark);
    // A column headed "VAT" may hold the tax itself.
    if (!amount || (part === 'taxRate' && amount.isMoney)) continue;
    row[part] = amount.value;
    const unit = cell.text.slice(amount.end).trim();
    if (part === 'quantity' && unit.length > 0 && unit !== 'x') row.unit ??= unit;
  }
  return row;
}

/** The rows under a header, also where the header is repeated on later pages. */
export function readTable(sheet: Sheet, rules: TableRules): Table | undefined {
  const table: Table = { rows: [], text: '', taken: new Set() };
  let columns: Column[] | undefined;
  let open: { row: InvoiceLine; line: Line } | undefined;
  for (const [index, line] of sheet.lines.entries()) {
    const header = headerAt(sheet.lines, index, rules);
    if (header && (table.rows.length === 0 || line.text === table.text)) {
      [columns, open, table.text] = [header, undefined, line.text];
      continue;
    }
    const isOtherHeader = table.rows.length > 0 && line.cells.length > 2 && !/\d/.test(line.text);
    if (rules.isEnd(line) || isOtherHeader) columns = undefined;
    if (!columns) continue;

    const row = readRow(line, columns, sheet);
    const figures = [row.quantity, row.unitPrice, row.net].filter((figure) => figure !== undefined);
    const wraps = open && isNear(open.line, line) ? open.row : undefined;
    const clashes = (['quantity', 'unitPrice', 'net'] as const).some(
      (part) => row[part] !== undefined && wraps?.[part] !== undefined,
    );
    if (wraps && !clashes) {
      const description = [wraps.description, row.description].filter(Boolean).join(' ');
      Object.assign(wraps, { ...row, ...wraps }, description && { description });
      open = { row: wraps, line };
    } else if (figures.length > 0 && Object.keys(row).length > 1) {
      open = { row, line };
      table.rows.push(row);
    } else {
      open = undefined;
    }
    if (open) table.taken.add(index);
  }
  return table.rows.length > 0 ? table : undefined;
}
