/** Workbooks as people make them, and what an import must read from them in every format. */

import { expect } from 'vitest';
import { book } from '../../support/sheets.ts';

export const FIELDS = [
  { key: 'vendor', name: 'Vendor', type: 'string' },
  { key: 'department', name: 'Department', type: 'string' },
  { key: 'rate', name: 'Rate', type: 'select', options: ['7%', '19%', '5'] },
  { key: 'net', name: 'Net', type: 'number', decimals: 2 },
  { key: 'total', name: 'Total', type: 'money', currency: 'EUR', decimals: 2 },
  { key: 'due', name: 'Due', type: 'date' },
];

const money = (amount, currency) => ({ amount, currency });
const refused = (code) => ({ refused: code });

/** The column, the cell, and its value. */
const CELLS = [
  ['total', [1500, '#,##0\\ [$Ft-40E]'], money(1500, 'HUF')],
  ['total', [1500, '[$$-1009]#,##0.00'], money(1500, 'CAD')],
  ['total', [-15, '[$$-C09]#,##0.00;[Red]\\-[$$-C09]#,##0.00'], money(-15, 'AUD')],
  ['total', [15, '[$kr-414]\\ #,##0.00'], money(15, 'NOK')],
  ['total', [15, '#,##0.00\\ [$kr-41D]'], money(15, 'SEK')],
  ['total', [15, '[$¥-804]#,##0.00'], money(15, 'CNY')],
  ['total', [15, '[$kr]0'], refused('invalid_currency')],
  ['total', [15, '[$R-1C09]\\ #,##0.00'], money(15, 'ZAR')],
  ['total', [15, '#,##0.00\\ [$lei-418]'], money(15, 'RON')],
  ['total', [15, '#,##0.00\\ "zł"'], money(15, 'PLN')],
  ['total', [15, '#,##0.00\\ [$CHF]'], money(15, 'CHF')],
  ['total', [15, '#,##0.00'], money(15, 'EUR')],
  ['total', [15, '#,##0.00\\ "kr"'], refused('invalid_currency')],
  ['total', [15, '#,##0.00\\ "Dh"'], refused('invalid_currency')],
  ['total', [0, '_("$"* #,##0.00_);_("$"* \\(#,##0.00\\);_("$"* "-"??_)'], money(0, 'USD')],
  ['total', [23.7881, '#,##0.00\\ [$€-407]'], money(23.79, 'EUR')],
  ['net', [23.7881, '0.00'], 23.79],
  ['net', [-1.005, '0.00'], -1.01],
  ['net', [23.7881, '0.0000'], refused('too_many_decimals')],
  ['net', [0.19, '0%'], 0.19],
  ['vendor', [0.19, '0%'], '19%'],
  ['rate', [0.19, '0%'], '19%'],
  ['rate', [5, '0.00'], '5'],
  ['vendor', [417, '"INV-"0000'], 'INV-0417'],
  ['vendor', [1.1, '0.00'], '1.10'],
  ['vendor', 123456789012345, '123456789012345'],
  ['vendor', [46112, 'dd.mm.yyyy'], '31.03.2026'],
  ['vendor', [46112, '[$-407]mmmm\\ yyyy'], 'März 2026'],
  ['total', [15, '0\\ [$lei-818]'], money(15, 'MDL')],
  ['total', [15, '[$Rs.-4009]\\ 0'], money(15, 'INR')],
  ['rate', [0.07, '0\\ %'], '7%'],
  ['vendor', [0.195, '0.0\\ %'], '19.5 %'],
  ['vendor', [-417, 'General" pcs"'], '-417 pcs'],
  ['vendor', true, 'TRUE'],
  ['due', [46112, 'dd.mm.yyyy'], '2026-03-31'],
  ['vendor', { t: 'e', v: 42, f: 'NA()' }, refused('formula_error')],
];

const pathOf = (at) => `cells/${at}`;

export const CELL_BOOK = book({
  Cells: [
    ['path', ...FIELDS.map(({ key }) => key)],
    ...CELLS.map(([column, cell], at) => [
      pathOf(at),
      ...FIELDS.map(({ key }) => (key === column ? cell : null)),
    ]),
  ],
});

export const LAYOUT_BOOK = book({
  Staff: [
    ['ID', 'Department'],
    [1, 'Sales'],
  ],
  January: {
    rows: [
      ['Invoices'],
      ['path', 'Vendor', 'Net'],
      ['cells/0', 'Acme', 1],
      ['cells/1', null, 2],
      ['cells/2', null, 3],
    ],
    merges: ['A1:C1', 'B3:B5'],
    hiddenRows: [4],
  },
  February: [
    ['Net', 'path', 'Vendor'],
    [4, 'cells/3', 'Globex'],
    ['many', 'cells/4'],
  ],
  Old: {
    rows: [
      ['path', 'Vendor', 'Net'],
      ['cells/5', 'Stale', 9],
    ],
    hidden: true,
  },
});

export async function addCellFiles(system) {
  await system.defineSchema(FIELDS);
  await Promise.all(CELLS.map((_cell, at) => system.addFile(pathOf(at))));
}

/** What a dry run would set, by path. */
export function valuesIn({ result }) {
  const valuesOf = (changes) => Object.fromEntries(Object.entries(changes).map(([key, { to }]) => [key, to]));
  return Object.fromEntries(result.changes.map(({ path, changes }) => [path, valuesOf(changes)]));
}

export function expectCells(job) {
  const values = valuesIn(job);
  const found = CELLS.map(([column, cell], at) => {
    const error = job.errors.find(({ row }) => row === at + 2);
    return [column, cell, error ? refused(error.code) : values[pathOf(at)]?.[column]];
  });
  expect(found).toEqual(CELLS);
}

export function expectLayout(job) {
  expect(valuesIn(job)).toEqual({
    'cells/0': { vendor: 'Acme', net: 1 },
    'cells/1': { vendor: 'Acme', net: 2 },
    'cells/2': { vendor: 'Acme', net: 3 },
    'cells/3': { vendor: 'Globex', net: 4 },
  });
  expect(job.errors).toMatchObject([{ sheet: 'February', row: 3, column: 'Net', code: 'wrong_type' }]);
  expect(job.result.warnings.map(({ detail }) => detail)).toEqual([
    'The sheets "January", "February" were read.',
    expect.stringContaining('"Staff" was left out'),
    expect.stringContaining('"Old" was left out, since it is hidden'),
    expect.stringContaining('"January" hides row 4. Hidden rows were read'),
  ]);
}
