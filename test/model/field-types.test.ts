import { describe, expect, test } from 'vitest';
import { Config } from '../../shared/model/config/config.ts';
import { plainContext, readValue } from '../../shared/model/field-types/field-values.ts';
import { dataUrl, pixel } from '../support/images.ts';

const config = new Config(
  1,
  new Map([
    ['users', { ann: {} }],
    ['groups', { finance: {} }],
  ]),
);

function read(definition, input) {
  const field = {
    key: 'field',
    name: 'Field',
    ...(typeof definition === 'string' ? { type: definition } : definition),
  };
  return readValue(field, input, plainContext(), config);
}

const date = (precision, more = {}) => ({ type: 'date', precision, ...more });
const select = { type: 'select', options: ['new', { key: 'paid', label: 'Bezahlt' }] };
const record = {
  type: 'record',
  fields: [
    { key: 'item', name: 'Item', type: 'string' },
    { key: 'net', name: 'Net', type: 'number', min: 0 },
  ],
};

describe('input is stored as', () => {
  test.each([
    ['string', '😀'.repeat(100), '😀'.repeat(100)],
    [{ type: 'string', pattern: '[A-Z]{2}-\\d+' }, 'DE-12', 'DE-12'],
    ['text', 'two\r\nlines', 'two\r\nlines'],
    ['url', 'HTTPS://example.com/ä?x=1', 'HTTPS://example.com/ä?x=1'],
    ['number', 281.05, 281.05],
    ['number', 0.1 + 0.2, 0.3],
    ['number', '-0.0', 0],
    ['number', 0, 0],
    ['number', '999999999999999', 999_999_999_999_999],
    ['number', '0.000123456789012345000', 0.000123456789012345],
    ['number', 1e20, 1e20],
    [{ type: 'number', decimals: 2, min: 0.01, max: 0.3 }, 0.1 + 0.2, 0.3],
    ['money', { amount: '12.50', currency: 'eur' }, { amount: 12.5, currency: 'EUR' }],
    [{ type: 'money', currency: 'CHF' }, 7, { amount: 7, currency: 'CHF' }],
    ['money', { amount: 7 }, { amount: 7 }],
    ['boolean', false, false],
    [date('year'), '2026', '2026'],
    [date('month', { max: '2026-03-01' }), '2026-03', '2026-03'],
    ['date', '2024-02-29', '2024-02-29'],
    [date('minute'), '2026-03-31T00:30:59.9+02:00', '2026-03-30T22:30:00Z'],
    [date('hour'), '2026-03-31T10:45:00+05:30', '2026-03-31T04:30:00Z'],
    [date('minute', { max: '2026-03-31' }), '2026-03-31T23:59Z', '2026-03-31T23:59:00Z'],
    [select, 'BEZAHLT', 'paid'],
    ['location', ' 52.5, -13.4', { lat: 52.5, lng: -13.4 }],
    ['delegate', 'group:finance', 'group:finance'],
    [{ type: 'delegate', subjects: 'users' }, 'all', 'all'],
    [record, { item: 'Desk', net: '0' }, { item: 'Desk', net: 0 }],
    [record, { item: 'Desk', net: null }, { item: 'Desk' }],
  ])('%j: %j', (definition, input, stored) => {
    expect(read(definition, input)).toEqual({ entries: [stored], faults: [] });
  });
});

describe('input is refused, with what would be right', () => {
  test.each([
    ['string', 'x'.repeat(101), /at most 100 characters/],
    [{ type: 'string', maxLength: 3 }, 'four', /at most 3/],
    ['string', 'two\nlines', /one line/],
    [{ type: 'string', allowed: ['Acme', 'Globex'] }, 'acme', /Acme, Globex.*Did you mean "Acme"/],
    [{ type: 'string', pattern: '\\d+' }, '12a', /pattern \\d\+/],
    [{ type: 'string', pattern: '(a+)+b', maxLength: 10_000 }, 'a'.repeat(10_000), /pattern/],
    ['url', 'javascript:alert(1)', /http or https/],
    ['url', 'https://exa mple.com', /http or https/],
    ['number', '1234567890123456', /15 significant digits/],
    ['number', '0.30000000000000004', /15 significant digits/],
    ['number', 1_234_567_890_123_456, /15 significant digits/],
    ['number', '1e-999', /not a number that can be stored/],
    ['number', '1,5', /like 12.5/],
    ['number', true, /Expected a number/],
    [{ type: 'number', min: 1 }, 0, /at least 1/],
    [{ type: 'number', decimals: 0 }, 1e-7, /0 decimal places/],
    [{ type: 'number', allowed: [7, 19] }, 16, /7, 19/],
    [{ type: 'money', max: 10 }, { amount: 10.01, currency: 'EUR' }, /at most 10/],
    ['money', { amount: 1, currency: '€' }, /three-letter/],
    ['money', { value: 1 }, /"amount"/],
    ['boolean', 0, /true or false/],
    ['date', '2026-02-29', /does not exist/],
    ['date', '31.03.2026', /like "2026-03-31"/],
    [date('month'), '2026-03-31', /like "2026-03"/],
    [date('year'), 2026, /like "2026"/],
    [date('minute'), '2026-03-31T09:30:00', /with a zone/],
    [date('minute'), '2026-02-30T09:30:00Z', /with a zone/],
    [date('day', { min: '2026-01-01' }), '2025-12-31', /2026-01-01 or later/],
    [select, 'payd', /new, paid.*Did you mean "paid"/],
    ['location', { lat: 91, lng: 0 }, /-90 to 90/],
    ['location', 'Berlin', /"52.5,13.4"/],
    ['signature', dataUrl(Buffer.from('<svg/>'), 'image/svg+xml'), /PNG or JPEG/],
    ['signature', dataUrl(Buffer.from('<script>')), /not a whole image/],
    ['signature', dataUrl(pixel().subarray(0, 40)), /not a whole image/],
    ['signature', { url: 'https://example.com/a.png', by: 'ann', at: '2026-01-01T00:00:00Z' }, /data URL/],
    ['delegate', 'ann', /"user:KEY"/],
    ['delegate', 'user:nobody', /no user "nobody"/],
    [{ type: 'delegate', subjects: 'groups' }, 'user:ann', /"group:KEY" or "all"/],
    [record, { item: 'Desk', net: -1 }, /net: Use at least 0/],
    [record, { itme: 'Desk' }, /itme: Its parts are item, net/],
    [{ ...record, multiple: true }, [{ net: 1 }, { net: 'x' }], /Entry 2, net/],
    [{ type: 'number', multiple: true }, [1, null], /Entry 2/],
  ])('%j: case %#', (definition, input, detail) => {
    expect(read(definition, input).faults).toMatchObject([
      { field: 'field', detail: expect.stringMatching(detail) },
    ]);
  });

  test('text over 1 MB, and more than 1,000 entries', () => {
    expect(read('text', 'x'.repeat(1024 * 1024)).faults).toEqual([]);
    expect(read('text', 'x'.repeat(1024 * 1024 + 1)).faults).toMatchObject([{ code: 'too_long' }]);
    expect(read({ type: 'number', multiple: true }, Array(1000).fill(1)).faults).toEqual([]);
    expect(read({ type: 'number', multiple: true }, Array(1001).fill(1)).faults).toMatchObject([
      { code: 'too_many_entries' },
    ]);
  });
});
