/** A field of every type, single and multiple, and files with the values that spreadsheets like to change. */

const PNG =
  'data:image/png;base64,iVBORw0KGgoAAAANSUhEUgAAAAEAAAABCAYAAAAfFcSJAAAADUlEQVR42mP8z8BQDwAEhQGAhKmMIQAAAABJRU5ErkJggg==';

const named = (key, type, rest = {}) => ({ key, name: key[0].toUpperCase() + key.slice(1), type, ...rest });

const SINGLE = [
  named('code', 'string', { name: 'Article code' }),
  named('note', 'text'),
  named('site', 'url'),
  named('amount', 'number'),
  named('total', 'money'),
  named('paid', 'boolean'),
  named('due', 'date'),
  named('year', 'date', { precision: 'year' }),
  named('month', 'date', { precision: 'month' }),
  named('seen', 'date', { precision: 'minute' }),
  named('status', 'select', {
    options: [
      { key: 'new', label: 'New' },
      { key: 'paid', label: 'Paid in full' },
    ],
  }),
  named('grade', 'select', {
    options: [{ key: '1', label: '2' }, { key: '2', label: '1' }, 'a;b, c', '007'],
  }),
  named('place', 'location'),
  named('owner', 'delegate'),
  named('link', 'file'),
  named('signed', 'signature'),
  named('line', 'record', {
    fields: [
      named('item', 'string'),
      named('price', 'money'),
      named('on', 'date'),
      named('kind', 'select', { options: [{ key: 'g', label: 'Goods' }] }),
    ],
  }),
];

export const FIELDS = [
  ...SINGLE,
  ...SINGLE.map((field) => ({ ...field, key: `${field.key}s`, name: `${field.name}s`, multiple: true })),
  // Their names would be taken for something else.
  named('route', 'string', { name: 'Path' }),
  named('twin', 'string', { name: 'code' }),
];

function valuesOf(link) {
  return {
    code: [
      ...[
        '00417',
        '1.10',
        '12345678901234567890',
        '=1+1',
        '+49 30 1234',
        "'=x",
        ' padded  twice ',
        '#N/A',
        'TRUE',
      ],
      ...['1e5', '3-4', 'a\tb', '_x0041_', '<b>&amp;"😀', '="7"', 'a; b', '[1]', 'Łódź'],
    ],
    note: [' "two",\r\nlines\n', '\n\nthird\n\n', 'bell\u0007 and\ttab\nnext', 'a\rb'],
    site: ['https://example.com/?a=1;2&b=%20'],
    amount: [0.125, -1.234, 1e21, 123456789012345, 1e-20, 0, 1234.5678, 0.333333333333333],
    total: [
      { amount: 1846.8, currency: 'EUR' },
      { amount: -1.234, currency: 'KWD' },
      { amount: 1500, currency: 'JPY' },
      { amount: 0, currency: 'USD' },
      { amount: 12, currency: 'CAD' },
      { amount: 0.00012345, currency: 'BTC' },
      { amount: 3 },
    ],
    paid: [true, false],
    due: ['2026-01-02', '1899-12-31', '1900-02-28', '9999-12-31', '0044-03-15', '1900-03-01'],
    year: ['2026', '0800'],
    month: ['2026-03', '1850-12'],
    // The last two are both 02:30 in Berlin.
    seen: ['2026-03-31T09:30:00Z', '2026-01-01T23:00:00Z', '2026-10-25T00:30:00Z', '2026-10-25T01:30:00Z'],
    status: ['new', 'paid'],
    grade: ['1', '2', 'a;b, c', '007'],
    place: ['-33.9,151.2', '52,13'],
    owner: ['all'],
    link: [link],
    signed: [PNG],
    line: [
      { item: '007', price: { amount: 2.5, currency: 'USD' }, on: '2026-02-03', kind: 'g' },
      { item: '@x' },
    ],
  };
}

export async function addEveryType(system) {
  await system.api.system.updateSettings({ body: { timeZone: 'Europe/Berlin' } });
  await system.defineSchema(FIELDS);
  const values = Object.entries(valuesOf((await system.addFile('linked.txt')).id));
  const count = Math.max(...values.map(([, list]) => list.length));
  const files = [];
  for (let at = 0; at < count; at++) {
    const fields = values.flatMap(([key, list]) => {
      const entries = [...list, ...list].slice(at % list.length).slice(0, 1 + (at % 2));
      return [
        [key, entries[0]],
        [`${key}s`, entries],
      ];
    });
    const path = `all/${String(at).padStart(2, '0')} ü.pdf`;
    files.push(await system.addFile(path, { ...Object.fromEntries(fields), route: 'north', twin: 'other' }));
  }
  await system.settle();
  return files;
}

/** A signature can be kept by an import, and not brought back. */
export const RESTORABLE = FIELDS.map(({ key }) => key).filter((key) => !key.startsWith('signed'));
