/** Works out what the rows that name one file ask of it. An export of a table gives a file several rows. */

import type { FieldDefinition } from '../../../contract/fields.ts';
import type { JobError } from '../../../contract/jobs.ts';
import type { Viewer } from '../../../model/access/viewer.ts';
import { entryNumberHeader } from '../../../model/cells/cell-text.ts';
import type { Plan } from '../../../model/changes/plan.ts';
import { settings } from '../../../model/config/settings.ts';
import { attributeName, type FileState } from '../../../model/files/record.ts';
import {
  fieldTarget,
  partsOf,
  resolveTarget,
  type Target,
  wholeColumn,
} from '../../../model/filter/columns.ts';
import { entriesIn, partsIn } from '../../../model/filter/evaluate.ts';
import { layoutOf } from '../../../model/schema/layout.ts';
import { type Entry, entriesOf, sameValue } from '../../../model/values/value.ts';
import { own } from '../../../util/collections.ts';
import { quote } from '../../../util/text.ts';
import { type CellContext, readEntry, readList, withPart } from '../cell-values.ts';
import { isExportOf } from '../exported-cells.ts';
import { BadCell, type Cell, isBlank, nameOfRow, placeOf, type SheetRow } from '../grid.ts';
import type { SheetColumn } from './header.ts';
import { spoiledEntry } from './spoiled.ts';
import type { FileWarning } from './warnings.ts';

const MAX_ATTRIBUTE_LENGTH = 10_000;

/** A column of the sheet, for one file. */
interface Source extends SheetColumn, CellContext {
  /** The way from an entry of the field to this column's part. It is empty for the whole entry. */
  inside: string[];
}

export interface RowChanges {
  plan: Plan | undefined;
  errors: JobError[];
  warnings: FileWarning[];
}

export function fieldKeyOf({ name }: SheetColumn): string {
  return attributeName(name) ? name : (name.split('.')[0] ?? name);
}

export function changesOfRows(
  viewer: Viewer,
  file: FileState,
  columns: SheetColumn[],
  rows: SheetRow[],
): RowChanges {
  return new RowReader(viewer, file, rows).read(columns);
}

class RowReader {
  readonly #errors: JobError[] = [];
  readonly #warnings: FileWarning[] = [];
  readonly #viewer: Viewer;
  readonly #file: FileState;
  readonly #rows: SheetRow[];

  constructor(viewer: Viewer, file: FileState, rows: SheetRow[]) {
    this.#viewer = viewer;
    this.#file = file;
    this.#rows = rows;
  }

  read(columns: SheetColumn[]): RowChanges {
    const { uses } = layoutOf(this.#viewer.config, this.#file);
    const set: Record<string, unknown> = {};
    const attributes: [string, string][] = [];
    for (const [key, ofKey] of Map.groupBy(columns, fieldKeyOf)) {
      const attribute = attributeName(key);
      const defined = this.#viewer.fields.get(key);
      const field = defined && (uses.get(key)?.field ?? defined);
      const value = field || attribute ? this.#valueOf(field, ofKey) : undefined;
      if (value === undefined) continue;
      if (attribute === undefined) set[key] = value;
      else attributes.push([attribute, String(value)]);
    }
    const changes = Object.keys(set).length > 0 || attributes.length > 0;
    const plan = { changes: { set }, attributes: { set: Object.fromEntries(attributes) } };
    return {
      plan: changes && this.#errors.length === 0 ? plan : undefined,
      errors: this.#errors,
      warnings: this.#warnings,
    };
  }

  /** The new value of a field or an attribute, or nothing if the rows leave it as it is. */
  #valueOf(field: FieldDefinition | undefined, columns: SheetColumn[]): unknown {
    const numbers = field && columns.find(({ name }) => name === entryNumberHeader(field.key));
    const sources = columns
      .filter((column) => column !== numbers)
      .map((column) => this.#sourceOf(column, field));
    const rows = this.#rows.filter(({ cells }) => sources.some(({ at }) => !isBlank(cells[at])));
    if (rows.length === 0 || (!numbers && sources.every((source) => this.#isAsExported(source))))
      return undefined;

    const existing = field ? entriesOf(own(this.#file.fields, field.key)) : [];
    let entries: unknown[];
    if (numbers) entries = this.#byNumber(existing, sources, rows, numbers);
    else if (!field?.multiple) entries = [this.#single(existing[0], sources, rows)];
    else if (sources.some(({ inside }) => inside.length === 0))
      entries = this.#fromLists(existing, sources, rows);
    else entries = this.#fromParts(field, existing, sources, rows);
    if (sameValue(entries, existing)) return undefined;
    return field?.multiple || entries.length > 1 ? entries : entries[0];
  }

  #sourceOf(column: SheetColumn, field: FieldDefinition | undefined): Source {
    const target: Target = resolveTarget(column.name, new Map(field ? [[field.key, field]] : []));
    const whole = wholeColumn(target);
    const existing = entriesIn({ ...whole, multiple: true }, this.#file);
    return {
      ...column,
      target,
      existing,
      inside: whole.inside,
      timeZone: this.#viewer.config.get(settings).timeZone,
    };
  }

  /** What an export wrote is not read again, so it cannot be misread or refused, whatever it holds. */
  #isAsExported(source: Source): boolean {
    const { at, target, existing } = source;
    const value = existing.length > (target.column.multiple ? 0 : 1) ? existing : (existing[0] ?? null);
    const cells = new Set(this.#rows.map((row) => row.cells[at] ?? ''));
    return [...cells].every((cell) => isBlank(cell) || isExportOf(source, value, cell));
  }

  /** The entry, if the cell is only what a spreadsheet has made of it. */
  #unspoiled(row: SheetRow, source: Source, entries: Entry[]): Entry | undefined {
    const spoiled = spoiledEntry(row, source, entries);
    if (spoiled) this.#warnings.push({ ...spoiled.warning, file: this.#file.id });
    return spoiled?.entry;
  }

  #noting<T>(row: SheetRow, column: SheetColumn, read: (cell: Cell) => T): T | undefined {
    try {
      return read(row.cells[column.at] ?? '');
    } catch (error) {
      if (!(error instanceof BadCell)) throw error;
      this.#errors.push({ ...placeOf(row), column: column.header, code: error.code, detail: error.message });
      return undefined;
    }
  }

  /** An entry with the cells of a row written over it. */
  #patched(entry: unknown, sources: Source[], row: SheetRow): unknown {
    return sources.reduce((patched, source) => {
      if (isBlank(row.cells[source.at])) return patched;
      const value = this.#noting(row, source, (cell) => {
        const [kept] = entry === undefined ? [] : partsIn([entry as Entry], source.inside);
        if (kept !== undefined && isExportOf(source, kept, cell)) return kept;
        const unspoiled = this.#unspoiled(row, source, kept === undefined ? [] : [kept]);
        if (unspoiled !== undefined) return unspoiled;
        if (!source.target.field && String(cell).length > MAX_ATTRIBUTE_LENGTH) {
          throw new BadCell('too_long', `An attribute has at most ${MAX_ATTRIBUTE_LENGTH} characters.`);
        }
        const [first, second] = source.target.field?.multiple
          ? readList(cell, source)
          : [readEntry(cell, source)];
        if (second !== undefined) throw new BadCell('too_many_entries', 'A numbered row holds one entry.');
        return first;
      });
      return withPart(patched, source.inside, value);
    }, entry);
  }

  #single(existing: Entry | undefined, sources: Source[], rows: SheetRow[]): unknown {
    return sources.reduce((entry: unknown, source) => {
      const [first, ...others] = rows.filter(({ cells }) => !isBlank(cells[source.at]));
      if (!first) return entry;
      const said = String(first.cells[source.at]);
      for (const other of others) {
        this.#noting(other, source, (cell) => {
          if (String(cell).trim() === said.trim()) return;
          throw new BadCell(
            'conflicting_rows',
            `${nameOfRow(first)} gives this file ${quote(said)}, and this row ${quote(cell)}.`,
          );
        });
      }
      return this.#patched(entry, [source], first);
    }, existing);
  }

  /** Each row changes the entry that it names. A row with no such number adds one, unless that is there. */
  #byNumber(existing: Entry[], sources: Source[], rows: SheetRow[], numbers: SheetColumn): unknown[] {
    const entries: unknown[] = [...existing];
    for (const row of rows) {
      const at = this.#noting(row, numbers, (cell) => {
        if (isBlank(cell) || /^[1-9]\d*$/.test(String(cell).trim())) return Number(cell) - 1;
        throw new BadCell('wrong_type', `${quote(cell)} is not the number of an entry.`);
      });
      if (at !== undefined && existing[at] !== undefined)
        entries[at] = this.#patched(entries[at], sources, row);
      else if (!existing.some((entry) => this.#shows(row, sources, entry)))
        entries.push(this.#patched(undefined, sources, row));
    }
    return entries;
  }

  #shows(row: SheetRow, sources: Source[], entry: Entry): boolean {
    return sources.every((source) =>
      isExportOf(source, partsIn([entry], source.inside)[0] ?? null, row.cells[source.at] ?? ''),
    );
  }

  /** Rows that all say the same repeat one list. Rows that differ each add to it. */
  #fromLists(existing: Entry[], sources: Source[], rows: SheetRow[]): unknown[] {
    const source = sources.find(({ inside }) => inside.length === 0) as Source;
    const filled = rows.filter(({ cells }) => !isBlank(cells[source.at]));
    const lists = filled.map((row, at) => {
      const cell = row.cells[source.at] ?? '';
      const [inPlace] = filled.length === existing.length ? existing.slice(at) : [];
      if (inPlace !== undefined && isExportOf(source, inPlace, cell)) return [inPlace];
      const unspoiled = this.#unspoiled(row, source, existing);
      if (unspoiled !== undefined) return [unspoiled];
      return this.#noting(row, source, () => readList(cell, source)) ?? [];
    });
    if (lists.length === 0 || sameValue(lists.flat(), existing)) return existing;
    return lists.every((list) => sameValue(list, lists[0])) ? (lists[0] ?? []) : lists.flat();
  }

  /** With a column for every part, the rows are the whole list. With fewer, they change the entries in order. */
  #fromParts(field: FieldDefinition, existing: Entry[], sources: Source[], rows: SheetRow[]): unknown[] {
    const isWhole = partsOf(fieldTarget(field)).every(({ name }) =>
      sources.some((source) => source.name === name),
    );
    const unclaimed = new Set(existing.keys());
    const claims = rows.map((row) => {
      const at = isWhole
        ? [...unclaimed].find((index) => this.#shows(row, sources, existing[index] as Entry))
        : undefined;
      if (at !== undefined) unclaimed.delete(at);
      return at;
    });
    const keepsPlaces = !isWhole || rows.length === existing.length;
    const entries = rows.map((row, at) => {
      const base = claims[at] ?? (keepsPlaces && unclaimed.has(at) ? at : undefined);
      return this.#patched(base === undefined ? undefined : existing[base], sources, row);
    });
    return isWhole ? entries : [...entries, ...existing.slice(rows.length)];
  }
}
