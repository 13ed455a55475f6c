import { beforeAll, expect, test } from 'vitest';
import { recordMove } from '../../../shared/features/bulk/undo-log.ts';
import { refusal } from '../../support/driver.ts';
import { finished, imported } from '../../support/sheets.ts';
import { INVOICE_FIELDS } from '../../support/slice.ts';
import { useSystem } from '../../support/system.ts';

const system = useSystem();
const bulk = (body, api = system.api) => finished(api, api.bulk.edit({ body, wait: 25 }));
const undo = ({ id }, api = system.api) => finished(api, api.jobs.undo({ params: { id }, wait: 25 }));
const valuesOf = (files, key) =>
  Promise.all(files.map(async (file) => (await system.reread(file)).fields[key]));

async function addFiles(folder, ...sets) {
  const files = await Promise.all(sets.map((set, at) => system.addFile(`${folder}/${at}`, set)));
  await system.settle();
  return files;
}

beforeAll(() =>
  system.defineSchema([
    ...INVOICE_FIELDS,
    { key: 'note', type: 'string', permissions: [{ subject: 'everyone', allow: ['show', 'write', 'edit'] }] },
  ]),
);

test('a dry run counts what the edit then does, and changes nothing', async () => {
  const files = await addFiles('dry', { vendor: 'A' }, { vendor: 'A', status: 'review' }, { vendor: 'B' });
  const edit = { folder: 'dry/', filter: { vendor: { _eq: 'A' } }, set: { status: 'review' } };
  const result = { matched: 2, updated: 1, failed: 0 };
  const dry = await bulk({ ...edit, dryRun: true });
  const changes = [{ id: files[0].id, path: 'dry/0', changes: { status: { from: null, to: 'review' } } }];
  expect([dry.result, await valuesOf(files, 'status')]).toEqual([
    { ...result, changes },
    [undefined, 'review', undefined],
  ]);
  expect((await refusal(undo(dry))).code).toBe('nothing_to_undo');
  expect([(await bulk(edit)).result, await valuesOf(files, 'status')]).toEqual([
    result,
    ['review', 'review', undefined],
  ]);
});

test.each([
  [{ set: { vendor: 'x' } }, 'filter'],
  [{ filter: {} }, 'set'],
  [{ filter: {}, set: { vendr: 'x' } }, 'vendr'],
  [{ filter: {}, set: { status: 'nope' } }, 'status'],
])('%j is refused before any job starts', async (body, field) => {
  expect(await refusal(bulk(body))).toMatchObject({ status: 422, errors: [{ field }] });
});

test("a job has its owner's permissions, and reports each file that it may not change", async () => {
  const [[open], [readOnly], [unseen]] = [
    await addFiles('open', {}),
    await addFiles('read', {}),
    await addFiles('unseen', {}),
  ];
  const ann = await system.addUser('ann', { grants: { 'open/': 'write', 'read/': 'read' } });
  const job = await bulk({ filter: {}, set: { note: 'hi' } }, ann);
  expect(job).toMatchObject({
    result: { matched: 2, updated: 1, failed: 1 },
    errors: [{ file: readOnly.id, code: 'forbidden' }],
  });
  const { errors } = await bulk({ ids: [open.id, unseen.id], set: { vendor: 'x' } }, ann);
  expect(errors).toContainEqual(
    expect.objectContaining({ file: open.id, field: 'vendor', code: 'forbidden' }),
  );
  expect(errors).toContainEqual({ file: unseen.id, code: 'not_found', detail: 'There is no such file.' });

  const bob = await system.addUser('bob', { grants: { '': 'write' } });
  expect((await refusal(undo(job, bob))).status).toBe(404);
  expect((await undo(job, ann)).result).toEqual({ restored: 1, skipped: 0, failed: 0 });
});

test('undo restores values with their origins, and skips and reports those that were changed since', async () => {
  const files = await addFiles(
    'undo',
    { vendor: 'Old', amount: 1 },
    { vendor: 'Old', amount: 2 },
    { amount: 3 },
  );
  const job = await bulk({ folder: 'undo/', set: { vendor: 'New' }, clear: ['amount'] });
  await system.change(files[1], { set: { vendor: 'Typed' } });
  await system.change(files[2], { set: { paid: true } });

  const undone = await undo(job);
  expect(undone).toMatchObject({
    result: { restored: 3, skipped: 1, failed: 0 },
    errors: [{ file: files[1].id, field: 'vendor', code: 'changed_since' }],
  });
  const after = await Promise.all(files.map((file) => system.reread(file)));
  expect(after.map(({ fields }) => fields)).toEqual([
    files[0].fields,
    { vendor: 'Typed', amount: 2 },
    { amount: 3, paid: true },
  ]);
  expect(after[0].origins).toEqual(files[0].origins);

  expect((await undo(job)).result.restored).toBe(0);
  await undo(undone);
  expect(await valuesOf(files, 'vendor')).toEqual(['New', 'Typed', 'New']);
});

test('an import is undone too', async () => {
  const [file] = await addFiles('import', { vendor: 'Old' });
  await undo(await imported(system.api, 'path,vendor,$attributes.box\nimport/0,New,7'));
  expect(await system.reread(file)).toMatchObject({
    version: file.version + 2,
    fields: { vendor: 'Old' },
    attributes: {},
  });
});

test('a slice that dies is done again with the same files, takes effect once, and can be undone', async () => {
  const files = await addFiles('crash', {}, {}, {});
  const rule = system.fail({ principal: 'jobs', operation: 'PutItem', text: 'succeeded' }, 1);
  const started = await system.api.bulk.edit({
    body: { folder: 'crash/', filter: { tags: { _null: true } }, append: { tags: ['x'] } },
  });
  await system.hurry();
  const job = await finished(system.api, started);
  expect([rule.seen, job.result]).toEqual([1, { matched: 3, updated: 3, failed: 0 }]);
  expect(await valuesOf(files, 'tags')).toEqual([['x'], ['x'], ['x']]);
  await undo(job);
  expect(await valuesOf(files, 'tags')).toEqual([undefined, undefined, undefined]);
});

test('a write that was logged and never made is not undone', async () => {
  const [file] = await addFiles('unmade', { vendor: 'Old' });
  const held = system.hold({ principal: 'jobs', text: 'undo#' }, { after: true });
  const started = await system.api.bulk.edit({ body: { ids: [file.id], fill: { amount: 1 } } });
  await held.reached;
  await system.change(file, { set: { amount: 2 } });
  held.release();
  expect((await undo(await finished(system.api, started))).result.restored).toBe(0);
  expect(await valuesOf([file], 'amount')).toEqual([2]);
});

test('a file that has left the selection since search named it is left alone', async () => {
  const [file] = await addFiles('stale', { status: 'new' });
  system.hold({ principal: 'relay', operation: 'PutItem', text: '"feed"' });
  await system.change(file, { set: { status: 'review' } });
  const job = await bulk({ folder: 'stale/', filter: { status: { _eq: 'new' } }, set: { paid: true } });
  expect([job.result.updated, await valuesOf([file], 'paid')]).toEqual([0, [undefined]]);
});

test('a long job walks page by page, and stops when it is cancelled', async () => {
  const [last] = await addFiles('cancel', {});
  const ids = [...Array.from({ length: 200 }, (_, at) => `-${at}`), last.id];
  const held = system.hold({ principal: 'jobs', service: 'dynamodb', text: '"-7"' });
  const { id } = await system.api.bulk.edit({ body: { ids, set: { paid: true } } });
  await held.reached;
  expect((await refusal(undo({ id }))).code).toBe('job_running');
  await system.api.jobs.cancel({ params: { id } });
  held.release();
  await system.hurry();
  expect([(await system.api.jobs.get({ params: { id } })).status, await valuesOf([last], 'paid')]).toEqual([
    'cancelled',
    [undefined],
  ]);
  expect((await bulk({ ids, set: { paid: true } })).result).toEqual({
    matched: 201,
    updated: 1,
    failed: 200,
  });
});

test('an undo right after a cancel waits for the writes that are still under way', async () => {
  const [file] = await addFiles('overtaken', { vendor: 'Old' });
  const write = system.hold({ principal: 'jobs', operation: 'PutItem', text: 'fieldstone-files' });
  const job = await system.api.bulk.edit({ body: { ids: [file.id], set: { vendor: 'New' } } });
  await write.reached;
  await system.api.jobs.cancel({ params: { id: job.id } });

  const looks = system.intercept(
    { principal: 'jobs', operation: 'GetItem', text: job.id },
    (_call, proceed) => proceed(),
  );
  const started = await system.api.jobs.undo({ params: { id: job.id } });
  await expect.poll(() => looks.seen).toBeGreaterThan(1);
  write.release();
  expect((await finished(system.api, started)).result.restored).toBe(1);
  expect(await system.reread(file)).toMatchObject({ version: file.version + 2, fields: { vendor: 'Old' } });
});

test('a move that was logged under a job is undone, unless the file has moved on', async () => {
  const files = await addFiles('moves', {}, {});
  const job = await bulk({ folder: 'moves/', set: { paid: true } });
  const move = ({ id }, path) => system.api.files.move({ params: { id }, body: { path } });
  for (const file of files) {
    await recordMove(system.services(), job.id, 'move', file, { share: 'files', path: `moved/${file.name}` });
    await move(file, `moved/${file.name}`);
  }
  await move(files[1], 'elsewhere');
  expect((await undo(job)).errors).toMatchObject([{ file: files[1].id, code: 'changed_since' }]);
  const paths = await Promise.all(files.map(async (file) => (await system.reread(file)).path));
  expect(paths).toEqual(['moves/0', 'elsewhere']);
});
