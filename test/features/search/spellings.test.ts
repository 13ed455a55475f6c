import { expect, test } from 'vitest';
import { rangeBounds } from '../../../shared/features/search/engine/facets.ts';
import { readEntry, styleOf } from '../../../shared/features/sheets/cell-values.ts';
import { fieldTarget } from '../../../shared/model/filter/columns.ts';

function read(field, cell, locale = undefined) {
  const target = fieldTarget({ key: 'x', name: 'X', ...field });
  return readEntry(cell, {
    target,
    style: styleOf(target, [cell], locale),
    timeZone: 'Europe/Berlin',
    existing: [],
  });
}

test.each([
  ['1.234,56', 1234.56],
  ['€ 1,234.56', 1234.56],
  ['1\u202f234,5', 1234.5],
  ["1'234.50 CHF", 1234.5],
  ['1.234.567', 1234567],
  ['12,34,567.8', 1234567.8],
  ['0,125', 0.125],
  ['1234.567', 1234.567],
  ['.5', 0.5],
  ['(1,234.50)', -1234.5],
  ['$(5)', -5],
  ['-$5', -5],
  ['−5', -5],
  ['5-', -5],
  ['12,-', 12],
  ['1.5E+3', 1500],
  ['1 234', 1234],
  ['１２．５', 12.5],
])('the number %s is %d', (cell, expected) => {
  expect(Number(read({ type: 'number' }, cell))).toBe(expected);
});

test.each(['1,234', '1.2.3', '12,34.5', '5 mio', '--5', '(5', '10%', '1 2', '#DIV/0!'])(
  'the number %s is refused',
  (cell) => {
    expect(() => read({ type: 'number' }, cell)).toThrow(cell);
  },
);

test.each([
  ['$5', undefined, 'USD'],
  ['$5', 'CAD', 'CAD'],
  ['5 eur', 'CAD', 'EUR'],
  ['5', 'CAD', 'CAD'],
  ['5 kr', 'SEK', 'SEK'],
])('%s in a field of %s is in %s', (cell, currency, expected) => {
  expect(read({ type: 'money', currency }, cell)).toEqual({ amount: '5', currency: expected });
});

test.each([
  '2026-03-31',
  '2026/3/31',
  '20260331',
  '31.03.2026',
  '31. 3. 26',
  '31/03/2026',
  '3/31/26',
  '31-Mar-26',
  'March 31st, 2026',
  'Tue, 31 Mar 2026',
  '31. März 2026',
  'martes, 31 de marzo de 2026',
  '2026年3月31日',
  '2026-03-31 00:00:00',
  '3/31/2026 11:59 PM',
  '46112',
])('%s is 31 March', (cell) => {
  expect(read({ type: 'date' }, cell)).toBe('2026-03-31');
});

test.each([
  ['day', '01.02.2026', undefined, '2026-02-01'],
  ['day', '01/02/2026', 'en-GB', '2026-02-01'],
  ['day', '01/02/2026', 'en-US', '2026-01-02'],
  ['month', 'March 2026', undefined, '2026-03'],
  ['month', '2026-03-01', undefined, '2026-03'],
  ['minute', '31.03.2026 12:05 AM', undefined, '2026-03-31T00:05:00+02:00'],
  ['minute', '2026-03-31T09:30:00.000-0500', undefined, '2026-03-31T09:30:00-05:00'],
])('to the %s, %s in %s is %s', (precision, cell, locale, expected) => {
  expect(read({ type: 'date', precision }, cell, locale)).toBe(expected);
});

test.each(['01/02/2026', '31/02/2026', '2026-03-31 25:00', 'soon', '3/31'])(
  'the date %s is refused',
  (cell) => {
    expect(() => read({ type: 'date' }, cell)).toThrow(cell);
  },
);

test.each([
  [0, 0],
  [3, 3],
  [0.1, 0.3],
  [-0.25, -0.25],
  [-7, 1000],
  [1e-300, 2e-300],
  [-1.7e308, 1.7e308],
  [1e14, 1e14 + 1],
])('a few ranges cover %d to %d', (min, max) => {
  const bounds = rangeBounds(min, max);
  expect([bounds[0] <= min, bounds.at(-1) > max, bounds.length <= 13]).toEqual([true, true, true]);
});
