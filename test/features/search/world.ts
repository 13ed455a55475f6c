import * as fc from 'fast-check';
import { Config } from '../../../shared/model/config/config.ts';
import { blankFile } from '../../../shared/model/files/record.ts';

const named = (items) => items.map((item) => ({ name: item.key, ...item }));

export const TEXTS = [
  ...['Acme', 'acme ltd', 'Ärger', 'A\u0308rger', 'Straße', '東京都', '😀 x', '\uffff', 'a/b', '100%', 'a_c'],
  ...[
    "O'Neil",
    "'); DROP TABLE files; --",
    '$1',
    '?',
    '\\',
    '"tags":[',
    '.*',
    '{"a":1}',
    'null',
    'x\0y',
    'two\nlines',
    ...['Müller 007', 'mueller', 'バス', 'パスワード', 'scan 10', 'scan 2', 'İΣ', 'हिन्दी'],
  ],
];
export const NUMBERS = [0, 1, -1, 0.1, 0.25, 12.5, 12.345, 100, -2.5e-7, 123456789012.5, 1e20, 1e21];
export const DATES = [
  '2025',
  '2026-02',
  '2026-02-28',
  '2026-03-01',
  '2026-02-28T23:30:00Z',
  '2026-03-01T04:59:00Z',
];
export const PLACES = [
  { lat: 52.5, lng: 13.4 },
  { lat: -33.9, lng: 151.2 },
  { lat: 0, lng: 179.9 },
  { lat: 0, lng: -179.9 },
];

const LINE = named([
  { key: 'item', type: 'string', maxLength: 6 },
  { key: 'net', type: 'number', min: 0 },
  { key: 'price', type: 'money' },
  { key: 'doc', type: 'file' },
]);

export const FIELDS = named([
  { key: 'vendor', type: 'string', maxLength: 8, pattern: '[^%]*' },
  { key: 'note', type: 'text' },
  { key: 'tags', type: 'string', multiple: true, maxItems: 2 },
  { key: 'amount', type: 'number', decimals: 2, max: 1e12 },
  { key: 'total', type: 'money', allowed: [0, 1, 12.5, 100] },
  { key: 'fees', type: 'money', multiple: true },
  { key: 'paid', type: 'boolean' },
  { key: 'due', type: 'date', min: '2026-03' },
  { key: 'status', type: 'select', options: ['new', { key: 'done', label: 'All done' }] },
  { key: 'place', type: 'location' },
  { key: 'owner', type: 'delegate' },
  { key: 'link', type: 'file' },
  { key: 'lines', type: 'record', multiple: true, fields: LINE },
  { key: 'secret', type: 'number', max: 1, permissions: [] },
]);

export function configOf(fields = FIELDS, timeZone = 'America/New_York') {
  const keys = fields.map(({ key }) => key);
  const categories = named([
    { key: 'loose', fields: [{ field: 'amount', max: 1 }, { field: 'due', precision: 'minute' }, 'vendor'] },
    { key: 'strict', strict: true, fields: [{ field: 'vendor', required: true }, 'tags'] },
    { key: 'pdf', match: { $extension: { _eq: 'pdf' } }, fields: keys },
    { key: 'paid', match: { paid: { _eq: true } }, fields: ['paid', { field: 'secret', required: true }] },
  ]);
  const assigned = { 'a/': 'loose', 'a/b/': 'strict', 'a/b/c/': 'gone' };
  const sections = {
    schema: {
      version: 1,
      fields,
      categories,
      deletedFields: [],
      purgedAt: {},
      partTypes: { 'lines.old': 'string' },
    },
    settings: { timeZone, locale: 'en-US', allowedHosts: [] },
    users: { ann: { key: 'ann', name: 'Ann', groups: ['staff'] } },
    groups: { staff: { key: 'staff', name: 'Staff' } },
    grants: { a: { share: 'files', path: 'a/', subject: 'user:ann', access: 'read' } },
    folderCategories: Object.fromEntries(
      Object.entries(assigned).map(([path, category]) => [
        `files:${path}`,
        { share: 'files', path, category },
      ]),
    ),
  };
  return new Config(1, new Map(Object.entries(sections)));
}

const pick = (values) => fc.constantFrom(...values);
const some = (shape) => fc.record(shape, { requiredKeys: [], noNullPrototype: true });
const several = (entry) => fc.array(entry, { minLength: 1, maxLength: 3 });
// A field may have changed between single and multiple since its value was stored.
const mostly = (usual, other) => fc.oneof({ arbitrary: usual, weight: 5 }, { arbitrary: other, weight: 1 });
const single = (entry) => mostly(entry, several(entry));
const multiple = (entry) => mostly(several(entry), entry);

const money = fc.record(
  { amount: pick(NUMBERS), currency: pick(['EUR', 'USD']) },
  { requiredKeys: ['amount'], noNullPrototype: true },
);
const link = fc.integer({ min: 0, max: 400 }).map((number) => `f${number}`);
const line = some({ item: pick(TEXTS), net: pick(NUMBERS), price: money, doc: link, old: pick(['x']) });

const values = some({
  vendor: single(pick(TEXTS)),
  note: pick(TEXTS),
  tags: multiple(pick(TEXTS)),
  amount: single(pick(NUMBERS)),
  total: money,
  fees: multiple(money),
  paid: fc.boolean(),
  due: single(pick(DATES)),
  status: pick(['new', 'done', 'removed']),
  place: pick(PLACES),
  owner: pick(['all', 'user:ann', 'user:gone', 'group:staff']),
  link,
  lines: multiple(line),
  secret: pick(NUMBERS),
});

const file = fc.record({
  folder: pick(['', 'a/', 'a/b/', 'a/b/c/', "it's/"]),
  name: pick(['x.pdf', 'x.pdf', 'Ärger.PDF', 'y.txt', '']),
  fields: values,
  // Most files hold few values, or nearly all would be flagged for something.
  keep: pick([0, 1, 2, 20]),
  from: fc.nat(8),
  attributes: mostly(fc.constant({}), some({ Vendor: pick(TEXTS), "a/b'~": pick(TEXTS) })),
  flags: mostly(fc.constant(undefined), pick([[{ code: 'failed' }], [{ code: 'failed', field: 'secret' }]])),
  deletedAt: mostly(fc.constant(undefined), fc.constant('2026-01-01T00:00:00Z')),
});

const samples = await fc.sample(file, { seed: 7, numRuns: 400 });

export const FILES = samples.map(({ folder, name, fields, keep, from, ...rest }, at) => ({
  ...blankFile(`f${at}`, { share: 'files', path: `${folder}${name}` }),
  ...rest,
  fields: Object.fromEntries(
    Object.entries(fields)
      .slice(keep > 2 ? 0 : from)
      .slice(0, keep),
  ),
  version: 2,
  size: at % 5,
  modifiedAt: `2026-03-01T0${at % 9}:00:00.500Z`,
}));

export const LIVING = FILES.filter(({ deletedAt }) => !deletedAt);
