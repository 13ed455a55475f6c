import { beforeAll, describe, expect, test } from 'vitest';
import { KEPT_OPERATIONS } from '../../shared/core/files/receipts.ts';
import { refusal } from '../support/driver.ts';
import { INVOICE_FIELDS } from '../support/slice.ts';
import { useSystem } from '../support/system.ts';

const system = useSystem({ variables: { POWERTOOLS_LOG_LEVEL: 'SILENT' } });
let files = 0;
const newFile = (set = undefined) => system.addFile(`file-${files++}.pdf`, set);
const FILE_PUT = { principal: 'api', operation: 'PutItem', text: 'fieldstone-files' };

beforeAll(() =>
  system.defineSchema([
    ...INVOICE_FIELDS,
    { key: 'notes', type: 'text' },
    { key: 'sizes', type: 'number', multiple: true },
    { key: 'checks', type: 'boolean', multiple: true },
    { key: 'days', type: 'date', multiple: true },
    { key: 'labels', type: 'select', multiple: true, options: ['red', 'blue'] },
  ]),
);

test('set, fill, append, remove and clear work together in one write', async () => {
  const file = await newFile({ vendor: 'Acme', amount: 5, paid: true, tags: ['a', 'b', 'a', 'c'] });
  const changed = await system.change(file, {
    set: { amount: '281.05', checks: [false, true], days: ['2026-03-31'] },
    fill: { vendor: 'Ignored', due: '2026-01-01' },
    append: { tags: ['d'], labels: ['BLUE'], sizes: [0] },
    remove: { tags: ['a', 'absent'] },
    clear: ['paid'],
  });
  expect(changed.version).toBe(file.version + 1);
  expect(changed.fields).toEqual({
    ...{ vendor: 'Acme', amount: 281.05, due: '2026-01-01', tags: ['b', 'c', 'd'] },
    ...{ labels: ['blue'], sizes: [0], checks: [false, true], days: ['2026-03-31'] },
  });
  expect(changed.origins.vendor).toEqual(file.origins.vendor);
  expect(changed.origins.paid).toBeUndefined();
  expect((await system.historyOf(file))[0].changes).toMatchObject({
    amount: { from: 5, to: 281.05 },
    paid: { from: true, to: null },
  });
});

test('a write that changes nothing makes no version', async () => {
  const file = await newFile({ vendor: 'Acme' });
  expect(
    await system.change(file, { set: { vendor: 'Acme' }, clear: ['due'], remove: { tags: ['x'] } }),
  ).toEqual(file);
});

test('fifty concurrent appends keep fifty entries, and history has no gap', async () => {
  const file = await newFile();
  const tags = Array.from({ length: 50 }, (_, index) => `tag-${index}`);
  await Promise.all(tags.map((tag) => system.change(file, { append: { tags: [tag] } })));
  await system.settle();
  expect((await system.reread(file)).fields.tags.toSorted()).toEqual(tags.toSorted());
  const history = await system.everyPage((cursor) =>
    system.api.files.history({ params: file, query: { limit: 7, cursor } }),
  );
  expect(history.map(({ version }) => version)).toEqual(Array.from({ length: 51 }, (_, index) => 51 - index));
});

test('fifty appends from fifty function instances keep fifty entries', async () => {
  const file = await newFile();
  const tags = Array.from({ length: 50 }, (_, index) => `tag-${index}`);
  await Promise.all(tags.map((tag) => system.writeFromElsewhere(file, { append: { tags: [tag] } })));
  expect((await system.reread(file)).fields.tags.toSorted()).toEqual(tags.toSorted());
});

test('If-Match makes a write conditional on the version in the ETag', async () => {
  const file = await newFile();
  const path = `/v1/files/${file.id}`;
  const etag = (await system.http('GET', path)).headers.get('etag');
  const patch = (vendor, ifMatch) =>
    system.http('PATCH', `${path}/fields`, { body: { set: { vendor } }, headers: { 'if-match': ifMatch } });
  expect((await patch('First', etag)).status).toBe(200);
  expect((await patch('Second', etag)).body).toMatchObject({ status: 412, code: 'version_mismatch' });
  expect((await patch('Second', 'soon')).body).toMatchObject({
    status: 400,
    errors: [{ field: 'If-Match' }],
  });
  expect((await system.reread(file)).fields.vendor).toBe('First');
});

test('a value too large for an item comes back whole from the file, history and search', async () => {
  const [first, second] = ['ä'.repeat(500_000), 'line\n'.repeat(100_000)];
  const file = await newFile({ notes: first });
  await system.change(file, { set: { notes: second, vendor: 'Large' } });
  await system.settle();
  await system.restart();
  expect((await system.reread(file)).fields.notes).toBe(second);
  expect((await system.historyOf(file)).map(({ changes }) => changes.notes)).toEqual([
    { from: first, to: second },
    { from: null, to: first },
    undefined,
  ]);
  expect((await system.searchAll({ filter: { vendor: { _eq: 'Large' } } }))[0].fields.notes).toBe(second);
  expect((await system.api.system.status()).deadLetters).toBe(0);
});

describe('a write takes effect once', () => {
  const append = (file, idempotencyKey, tag = 'once') =>
    system.api.files.updateFields({ params: file, body: { append: { tags: [tag] } }, idempotencyKey });
  const evictOperations = async (file) => {
    for (let amount = 0; amount <= KEPT_OPERATIONS; amount++)
      await system.writeFromElsewhere(file, { set: { amount } });
  };

  test('when it is resent with its Idempotency-Key, in turn or at once', async () => {
    const file = await newFile();
    const answers = await Promise.all([append(file, 'key-1'), append(file, 'key-1'), append(file, 'key-1')]);
    await system.change(file, { set: { vendor: 'Since' } });
    expect(await append(file, 'key-1')).toEqual(answers[0]);
    expect((await system.reread(file)).fields.tags).toEqual(['once']);
    expect(await refusal(append(file, 'key-1', 'other'))).toMatchObject({
      status: 422,
      code: 'idempotency_key_reused',
    });
  });

  test('and a refused request leaves its key free', async () => {
    const file = await newFile();
    await refusal(append(file, 'key-2', 7));
    expect((await append(file, 'key-2')).fields.tags).toEqual(['once']);
  });

  test('when its answer was never stored, and its operation id has left the item', async () => {
    const file = await newFile();
    system.fail({ principal: 'api', operation: 'PutItem', text: 'sealed' }, 1);
    expect((await refusal(append(file, 'key-3'))).status).toBe(500);
    await evictOperations(file);
    expect((await append(file, 'key-3')).fields.tags).toEqual(['once']);
  });

  test('when the SDK repeats a put whose answer was lost', async () => {
    const file = await newFile();
    const lost = system.loseAnswer(FILE_PUT);
    expect(await append(file)).toMatchObject({ version: 2, fields: { tags: ['once'] } });
    expect(lost.seen).toBe(1);
  });

  test('when the SDK repeats a put after other writes have pushed its operation id out', async () => {
    const file = await newFile();
    system.loseAnswer(FILE_PUT, () => evictOperations(file));
    expect((await append(file)).fields).toEqual({ amount: KEPT_OPERATIONS, tags: ['once'] });
  });
});

describe('bad input is refused by name and changes nothing', () => {
  const deep = `${'['.repeat(5000)}${']'.repeat(5000)}`;
  test.each([
    ['broken JSON', '{"set": {"vendor": ', 400, 'body', /not JSON/],
    ['bytes that are no UTF-8', Buffer.from('{"set":{"vendor":"\xe4"}}', 'latin1'), 400, 'body', /UTF-8/],
    ['a body that is no object', '[]', 422, 'body', /expected object/],
    ['an unknown property', { sett: {} }, 422, 'sett', /no such property/],
    ['a wrong type', { set: { amount: 'lots' } }, 422, 'amount', /Expected a number/],
    ['a number for text', { set: { vendor: 7 } }, 422, 'vendor', /Expected text/],
    ['text for a boolean', { set: { paid: 'yes' } }, 422, 'paid', /true or false/],
    ['an array for a single field', { set: { vendor: ['a'] } }, 422, 'vendor', /single value/],
    ['one value for a multiple field', { set: { tags: 'a' } }, 422, 'tags', /array/],
    ['a bad entry', { append: { sizes: [1, 'x'] } }, 422, 'sizes', /Entry 2/],
    ['an append to a single field', { append: { vendor: ['a'] } }, 422, 'vendor', /single value/],
    ['two modes for a field', { set: { due: '2026-01-01' }, clear: ['due'] }, 422, 'due', /set and clear/],
    ['an unknown field', { set: { vendr: 'x' } }, 422, 'vendr', /Did you mean "vendor"/],
    ['a name from the prototype', { set: { constructor: 'x' } }, 422, 'constructor', /no field/],
    ['__proto__', '{"set":{"__proto__":{"a":1}}}', 422, '__proto__', /cannot be used/],
    ['an unknown option', { set: { status: 'payed' } }, 422, 'status', /new, review/],
    ['an impossible date', { set: { due: '2026-02-30' } }, 422, 'due', /does not exist/],
    ['an instant for a day', { set: { due: '2026-02-03T00:00:00Z' } }, 422, 'due', /Use a day/],
    [
      'an integer that would be rounded',
      '{"set":{"amount":10000000000000000001}}',
      422,
      'amount',
      /15 significant/,
    ],
    ['a number past all bounds', '{"set":{"amount":1e999}}', 422, 'amount', /too large/],
    ['half a surrogate pair', '{"set":{"vendor":"\\ud800"}}', 422, 'vendor', /surrogate/],
    ['endless nesting', `{"set":{"vendor":${deep}}}`, 422, 'vendor', /nested/],
    ['an oversized body', { set: { notes: 'x'.repeat(5_000_000) } }, 413, 'body', /4 MB/],
    ['a body too large for Lambda', { set: { notes: 'x'.repeat(11_000_000) } }, 413, 'body', /6 MB/],
  ])('%s', async (_what, body, status, field, detail) => {
    const file = await newFile({ vendor: 'Acme' });
    const answer = await system.http('PATCH', `/v1/files/${file.id}/fields`, { body });
    expect(answer.headers.get('content-type')).toBe('application/problem+json');
    expect(answer.body).toMatchObject({ status, errors: [{ field, detail: expect.stringMatching(detail) }] });
    expect(await system.reread(file)).toEqual(file);
  });

  test('every fault is listed, and the good values beside them are not written', async () => {
    const file = await newFile();
    const { code, errors } = await refusal(
      system.change(file, { set: { vendor: 'Fine', amount: true, due: 'soon', nope: 1 } }),
    );
    expect([code, errors.map(({ field }) => field)]).toEqual(['invalid_values', ['amount', 'due', 'nope']]);
    expect(await system.reread(file)).toEqual(file);
  });
});
