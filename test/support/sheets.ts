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
