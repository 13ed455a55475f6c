import { utils, write } from '@e965/xlsx';
import { strToU8, zipSync } from 'fflate';
import { expect } from 'vitest';

/** Waits for a job to end, however loaded the machine is. */
export async function finished(api, started) {
  let job = await started;
  while (job.status === 'queued' || job.status === 'running') {
    job = await api.jobs.get({ params: { id: job.id }, wait: 25 });
  }
  return job;
}

/** The bytes of an export. */
export async function exported(api, body = {}) {
  const job = await finished(api, api.sheets.export({ body, wait: 25 }));
  expect(job).toMatchObject({ status: 'succeeded', errors: [] });
  return Buffer.from(await (await fetch(job.result.url)).arrayBuffer());
}

export function imported(api, body, query = {}) {
  return finished(api, api.sheets.import({ body, query, contentType: 'application/octet-stream', wait: 25 }));
}

/** An XLSX from the XML of each sheet's rows, and of any further parts. */
export function workbook(sheets, parts = {}) {
  const each = (write) => sheets.map((_rows, at) => write(at)).join('');
  const xml = {
    'xl/workbook.xml': `<workbook><sheets>${each((at) => `<sheet name="S${at}" r:id="r${at}"/>`)}</sheets></workbook>`,
    'xl/_rels/workbook.xml.rels': `<Relationships>${each((at) => `<Relationship Id="r${at}" Target="worksheets/sheet${at + 1}.xml"/>`)}</Relationships>`,
    ...Object.fromEntries(
      sheets.map((rows, at) => [
        `xl/worksheets/sheet${at + 1}.xml`,
        `<worksheet><sheetData>${rows}</sheetData></worksheet>`,
      ]),
    ),
    ...parts,
  };
  return zipSync(Object.fromEntries(Object.entries(xml).map(([name, text]) => [name, strToU8(text)])));
}

/**
 * A workbook as the library writes it. Each sheet is its rows, or `{ rows, hidden, hiddenRows, merges }`.
 * A cell is a value, or `[number, format]`.
 */
export function book(sheets, bookType = 'xlsx') {
  const made = utils.book_new();
  for (const [at, [name, given]] of Object.entries(sheets).entries()) {
    const { rows, hidden, hiddenRows = [], merges = [] } = Array.isArray(given) ? { rows: given } : given;
    const cellOf = (cell) => (Array.isArray(cell) ? { t: 'n', v: cell[0], z: cell[1] } : cell);
    const sheet = utils.aoa_to_sheet(rows.map((row) => row.map(cellOf)));
    sheet['!merges'] = merges.map(utils.decode_range);
    sheet['!rows'] = rows.map((_row, index) => ({ hidden: hiddenRows.includes(index + 1) }));
    utils.book_append_sheet(made, sheet, name);
    if (hidden) utils.book_set_sheet_visibility(made, at, 1);
  }
  return write(made, { type: 'buffer', bookType, bookSST: true });
}

export function codesOf({ errors }) {
  return errors.map(({ row, code }) => `${row} ${code}`);
}
