import { beforeAll, expect, test } from 'vitest';
import { feedHead, trimFeed } from '../../../shared/core/relay/feed.ts';
import { MINUTE } from '../../../shared/util/time.ts';
import { refusal } from '../../support/driver.ts';
import { exported, finished, imported } from '../../support/sheets.ts';
import { useSystem } from '../../support/system.ts';

const system = useSystem();
const open = [{ subject: 'everyone', allow: ['show', 'write', 'edit'] }];
const FIELDS = [
  { key: 'vendor', type: 'string', filterable: true, permissions: open },
  { key: 'amount', type: 'number', filterable: true },
  { key: 'secret', type: 'string', filterable: true, permissions: [] },
];
const CATEGORIES = [
  { key: 'all', match: {}, fields: ['vendor', 'amount', { field: 'secret', required: true }] },
];
const files = [];
let ann;

const withoutVersions = (answer) =>
  JSON.parse(JSON.stringify(answer, (key, value) => (key === 'version' ? undefined : value)));
const outcome = async (job) => ({ ...(await finished(ann, job)), id: '', createdAt: '', finishedAt: '' });

async function everythingAnnSees() {
  await system.settle();
  const query = (body) => ann.search.query({ body });
  const { items, hasMore } = await ann.changes.list();
  return withoutVersions({
    all: await query({ facets: true, sort: ['-$flagged', '-amount'], limit: 2 }),
    folders: await query({ filter: { $kind: { _eq: 'folder' } } }),
    flagged: await query({ filter: { $flagged: { _eq: true } }, facets: ['$flagged'] }),
    text: await Promise.all(
      ['acme', 'needle', '-needle', 'secret:needle', 'secret', 'closed'].map((text) => query({ text })),
    ),
    table: await ann.search.table(),
    aggregates: await ann.search.aggregate({ body: { field: 'amount', groupBy: 'vendor' } }),
    similar: await ann.search.similar({ params: { id: files[0].id } }),
    csv: (await exported(ann)).toString(),
    feed: { items, hasMore },
    view: await ann.views.get({ params: { key: 'watch' } }),
    bulk: await outcome(ann.bulk.edit({ body: { filter: {}, set: { vendor: 'x' }, dryRun: true } })),
    import: await outcome(
      imported(ann, 'path,secret,vendor\nopen/0,needle,\nclosed/new,,x', { dryRun: true }),
    ),
    errors: await Promise.all(
      [
        { filter: { secret: { _eq: 'needle' } } },
        { filter: { secre: { _eq: 1 } } },
        { sort: ['secret'] },
        { facets: ['secret'] },
      ].map((body) => refusal(query(body))),
    ),
  });
}

beforeAll(async () => {
  await system.defineSchema(FIELDS, CATEGORIES);
  ann = await system.addUser('ann', { grants: { 'open/': 'write' } });
  for (const [at, vendor] of ['Acme', 'Acme', 'Other'].entries()) {
    files.push(await system.addFile(`open/${at}`));
    await system.writeFromElsewhere(files[at], { set: { vendor, amount: at } });
  }
  const view = {
    name: 'Watch',
    shared: true,
    text: 'secret:needle',
    filter: { secret: { _eq: 'needle' } },
    columns: ['secret'],
  };
  await system.api.views.put({ params: { key: 'watch' }, body: view });
});

test('no answer depends on what a hidden field or folder holds', async () => {
  const before = await everythingAnnSees();
  expect(before.all.total).toBe(3);
  expect(before.errors[1].detail).not.toContain('"secret"');
  expect(JSON.stringify([before.view, before.table, before.csv, before.feed])).not.toMatch(/secret|needle/);

  await system.change(files[0], { set: { secret: 'needle' } });
  await system.change(files[2], { set: { secret: 'needle' } });
  const hidden = await system.addFile('closed/new', { vendor: 'Acme', amount: 1e6, secret: 'needle' });
  expect(await everythingAnnSees()).toEqual(before);
  expect((await refusal(ann.search.similar({ params: { id: hidden.id } }))).status).toBe(404);
  expect((await system.api.search.query({ body: { text: 'needle' } })).total).toBe(3);

  await system.api.search.rebuild({ wait: 25 });
  expect(await everythingAnnSees()).toEqual(before);
});

test('the feed goes on from a cursor, a change at a time, and tells of a delete', async () => {
  let { nextCursor: cursor } = await ann.changes.list({ query: { cursor: 'now' } });
  await system.change(files[1], { set: { vendor: 'Next', secret: 'x' } });
  await system.change(files[1], { set: { secret: 'y' } });
  await system.deleteObject(files[1].path);
  await system.hurry();
  const seen = [];
  for (let more = true; more; ) {
    const page = await ann.changes.list({ query: { cursor, limit: 1 } });
    seen.push(...page.items);
    [cursor, more] = [page.nextCursor, page.hasMore];
  }
  expect(seen).toMatchObject([
    { id: files[1].id, deleted: false },
    { event: 'file.deleted', deleted: true },
  ]);
  expect(seen[0].changes).toEqual({ vendor: { from: 'Acme', to: 'Next' } });
  expect((await ann.changes.list({ query: { cursor } })).items).toEqual([]);
  expect((await refusal(ann.changes.list({ query: { cursor: 'nonsense' } }))).status).toBe(400);
});

test('a cursor that the feed no longer reaches gets 410', async () => {
  const { nextCursor: cursor } = await ann.changes.list({ query: { limit: 1 } });
  const services = system.services();
  await trimFeed(services, await feedHead(services), Date.now() + MINUTE, Date.now() + MINUTE);
  expect((await refusal(ann.changes.list({ query: { cursor } }))).status).toBe(410);
  expect((await ann.changes.list()).hasMore).toBe(false);
});
