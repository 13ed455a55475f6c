import { beforeAll, describe, expect, test } from 'vitest';
import { unpack } from '../../../shared/features/ingest/object-values/packed.ts';
import { refusal } from '../../support/driver.ts';
import { tagsOf } from '../../support/files.ts';
import { useSystem } from '../../support/system.ts';

const system = useSystem();

const FIELDS = [
  { key: 'vendor', type: 'string', fromObject: true },
  { key: 'dueDate', name: 'Due date', type: 'date', fromObject: true },
  { key: 'paid', type: 'boolean', fromObject: true },
  { key: 'total', type: 'money', fromObject: true },
  { key: 'labels', type: 'string', multiple: true, fromObject: true },
  { key: 'note', type: 'string' },
  { key: 'keep', type: 'string', mirrorToTag: true },
];
beforeAll(() => system.defineSchema(FIELDS));

function pack(...halves) {
  const bytes = halves.flatMap((half) => [Buffer.from(half).length, ...Buffer.from(half)]);
  return Buffer.from([0xff, ...bytes]).toString('base64');
}

async function arrive(path, more) {
  await system.putObject(path, undefined, more);
  return system.lookup(path);
}

test('headers and tags fill the fields that opt in, and the others become attributes', async () => {
  const file = await arrive('labelled.pdf', {
    Metadata: {
      vendor: '=?UTF-8?B?TcO8bGxlcg==?=',
      'due-date': '2026-03-31',
      labels: 'a, b',
      note: 'not mine',
      packed: pack('camera', 'X1'),
    },
    Tagging: 'Paid=true&total=12.50%20EUR&team=red',
  });
  expect(file.fields).toEqual({
    vendor: 'Müller',
    dueDate: '2026-03-31',
    labels: ['a', 'b'],
    paid: true,
    total: { amount: 12.5, currency: 'EUR' },
  });
  expect(file.attributes).toEqual({ note: 'not mine', team: 'red', camera: 'X1' });
  expect(file).toMatchObject({ version: 1, origins: { vendor: { source: 'upload' } } });
});

test('a bad value flags the file and blocks nothing, and a re-upload mends it but leaves what was typed', async () => {
  const file = await arrive('bad.pdf', {
    Metadata: { duedate: '2026-02-30', vendor: 'Acme', packed: '%%%' },
  });
  expect(file).toMatchObject({ fields: { vendor: 'Acme' }, attributes: { packed: '%%%' } });
  expect(file.flags).toEqual([
    { code: 'bad_object_value', detail: expect.stringContaining('base64') },
    { code: 'bad_object_value', field: 'dueDate', detail: expect.stringContaining('2026-02-30') },
  ]);

  await system.change(file, { set: { vendor: 'Typed' } });
  const again = await arrive('bad.pdf', { Metadata: { duedate: '2026-02-28', vendor: 'Acme' } });
  expect(again).toMatchObject({ id: file.id, fields: { vendor: 'Typed', dueDate: '2026-02-28' }, flags: [] });
});

test.each([
  [
    'pairs, empty values and bytes that are not UTF-8',
    pack('é', 'ü', 'empty', '', 'raw', [0xc3, 0x28]),
    [
      ['é', 'ü'],
      ['empty', ''],
      ['raw', 'c328'],
    ],
  ],
  ['the longest value', pack('k', 'v'.repeat(255)), [['k', 'v'.repeat(255)]]],
  ['a plain comment', Buffer.from('Just a note').toString('base64'), [['comment', 'Just a note']]],
  ['no pairs', pack(), []],
])('the packed header can hold %s', (_name, header, pairs) => {
  expect(unpack(header)).toEqual({ pairs });
});

test('a packed header that is cut short gives its whole pairs, and says so', () => {
  const whole = Buffer.from(pack('a', '1', 'key', 'value'), 'base64');
  for (let length = 6; length < whole.length; length++) {
    expect(unpack(whole.subarray(0, length).toString('base64'))).toEqual({
      pairs: [['a', '1']],
      fault: 'It ends in the middle of pair 2.',
    });
  }
});

describe('a mirrored field', () => {
  test('follows its value in a tag, survives a re-upload, and leaves the other tags alone', async () => {
    const file = await arrive('mirror.pdf', { Tagging: 'team=red' });
    await system.change(file, { set: { keep: '7 years' } });
    await system.settle();
    expect(await tagsOf(system, file.path)).toEqual({ team: 'red', keep: '7 years' });

    await system.putObject(file.path, 'again', { Tagging: 'team=blue' });
    await system.settle();
    expect(await tagsOf(system, file.path)).toEqual({ team: 'blue', keep: '7 years' });

    await system.change(file, { set: { keep: 'no, never!' } });
    await system.settle();
    expect(await tagsOf(system, file.path)).toEqual({ team: 'blue' });
    expect((await system.reread(file)).flags).toMatchObject([{ field: 'keep', code: 'tag_not_mirrored' }]);

    await system.change(file, { clear: ['keep'] });
    await system.settle();
    expect((await system.reread(file)).flags).toEqual([]);
  });

  test('is flagged where the object has ten tags already', async () => {
    const Tagging = Array.from({ length: 10 }, (_, index) => `t${index}=x`).join('&');
    const file = await system.change(await arrive('full.pdf', { Tagging }), { set: { keep: 'long' } });
    await system.settle();
    expect(Object.keys(await tagsOf(system, file.path))).toHaveLength(10);
    expect((await system.reread(file)).flags).toMatchObject([{ code: 'tag_not_mirrored' }]);
  });

  test('tags the existing files when it opts in, untags them when it opts out, and cannot be hidden', async () => {
    const withNote = (more) =>
      system.defineSchema(FIELDS.map((field) => (field.key === 'note' ? { ...field, ...more } : field)));
    await system.addFile('existing.pdf', { note: 'hello' });
    await withNote({ mirrorToTag: true });
    await system.settle();
    expect(await tagsOf(system, 'existing.pdf')).toEqual({ note: 'hello' });

    const permissions = [{ subject: 'user:admin', allow: ['show'] }];
    expect((await refusal(withNote({ mirrorToTag: true, permissions }))).errors).toMatchObject([
      { field: 'note', code: 'restricted_field' },
    ]);
    await withNote({ permissions });
    await system.settle();
    expect(await tagsOf(system, 'existing.pdf')).toEqual({});
  });
});
