import { ListObjectsV2Command } from '@aws-sdk/client-s3';
import { beforeAll, expect, test } from 'vitest';
import { historyEntry } from '../../../shared/core/files/history.ts';
import { applyConfig } from '../../../shared/features/config-as-code/apply.ts';
import { grantKey, grants } from '../../../shared/model/config/people.ts';
import { SYSTEM } from '../../../shared/model/files/caller.ts';
import { mapConcurrently } from '../../../shared/util/concurrency.ts';
import { randomId } from '../../../shared/util/ids.ts';
import { at, grant, grantsUnder, moveFolder, OPEN } from '../../support/access.ts';
import { useAutomations } from '../../support/automations.ts';
import { keysUnder } from '../../support/files.ts';
import { finished } from '../../support/sheets.ts';
import { useSystem } from '../../support/system.ts';

// Each operation is counted at a usual size and at ten times that.

const system = useSystem();
const { put, start, requestsIn } = useAutomations(system);

beforeAll(async () => {
  await system.defineSchema([
    { key: 'note', type: 'string', permissions: OPEN },
    { key: 'secret', type: 'number', permissions: [] },
  ]);
  await system.addUser('ann');
});

const names = (count) => Array.from({ length: count }, (_none, number) => `${number}.txt`);
const putAll = (folder, count) =>
  mapConcurrently(names(count), 8, (name) => system.putObject(`${folder}${name}`));

const asItem = (value) => ({ collection: 'grants', key: grantKey(value), value });

async function atBothSizes(what, usual, measure) {
  const counts = [await measure(usual), await measure(usual * 10)];
  if (process.env.SHOW_COUNTS) console.log(what, counts);
  expect(counts[0]).toBeGreaterThan(0);
  return counts;
}

/** How many items `work` asks DynamoDB for by key, among those whose key holds `text`, and how many queries it makes. */
async function readsOf(principal, text, work) {
  const reads = { items: 0, queries: 0 };
  const rule = system.intercept({ principal, service: 'dynamodb' }, ({ operation, input }, proceed) => {
    const keys =
      operation === 'GetItem'
        ? [input.Key]
        : Object.values(input.RequestItems ?? {}).flatMap(({ Keys = [] }) => Keys);
    reads.items += keys.filter((key) => JSON.stringify(key).includes(text)).length;
    if (operation === 'Query') reads.queries++;
    return proceed();
  });
  await work();
  rule.end();
  return reads;
}

async function blobBytes() {
  const input = { Bucket: system.services().data.name, Prefix: 'blobs/', MaxKeys: 1000 };
  let [bytes, ContinuationToken] = [0, undefined];
  do {
    const page = await system.s3.send(new ListObjectsV2Command({ ...input, ContinuationToken }));
    bytes += (page.Contents ?? []).reduce((sum, { Size }) => sum + Size, 0);
    ContinuationToken = page.NextContinuationToken;
  } while (ContinuationToken);
  return bytes;
}

test('fulfilling requests reads each a few times', async () => {
  const [few, many] = await atBothSizes('requests read', 20, async (count) => {
    const folder = `wanted-${count}/`;
    const steps = Object.values(Object.groupBy(names(count), (_name, number) => Math.floor(number / 10))).map(
      (some) => ({
        type: 'requestFile',
        assignee: 'user:ann',
        destinations: some.map((name) => `/${folder}${name}`),
      }),
    );
    await put('ask', { trigger: { type: 'manual' }, steps });
    await start('ask');
    await system.settle();
    const { items } = await readsOf('dispatch', '"request#', () =>
      putAll(folder, count).then(() => system.settle()),
    );
    expect((await requestsIn(folder)).map(({ status }) => status)).toEqual(Array(count).fill('fulfilled'));
    return items;
  });
  expect(many).toBeLessThanOrEqual(few * 11);
});

test('moving files that are shared singly writes each grant a few times', async () => {
  const [few, many] = await atBothSizes('bytes of configuration', 20, async (count) => {
    const folder = `wanted-${count}/`;
    if (!(await keysUnder(system, folder)).length) await putAll(folder, count);
    await system.settle();
    const shared = names(count).map((name) => ({
      ...at(`${folder}${name}`),
      subject: 'user:ann',
      access: 'read',
    }));
    await system.api.config.apply({ body: { items: shared.map(asItem) } });
    const before = await blobBytes();
    await finished(system.api, moveFolder(system.api, folder, `moved-${count}/`));
    const written = (await blobBytes()) - before;

    // An instance that starts cold must find the same grants.
    await system.restart();
    expect(await grantsUnder(system, folder)).toEqual([]);
    expect(await grantsUnder(system, `moved-${count}/`)).toHaveLength(count);
    return written;
  });
  expect(many).toBeLessThanOrEqual(few * 10);
});

test('one entry of history behind many hidden changes takes two queries', async () => {
  const reader = await system.addUser('reader', { grants: { 'history/': 'read' } });
  const counts = await atBothSizes('queries of history', 100, async (count) => {
    const original = await system.addFile(`history/${count}`, { note: 'seen' });
    const services = system.services();
    const seen = await services.files.get(original.id);
    await system.change(original, { set: { secret: 1 } });
    const hidden = await services.files.get(original.id);
    // Another file, on which that hidden change has been made many times.
    const file = { id: randomId() };
    const versions = [seen, ...Array(count).fill(hidden)].map((record, index) => ({
      ...record,
      ...file,
      version: index + 1,
    }));
    await services.state.putMany(versions.map(historyEntry));
    await services.files.restore(versions.at(-1));
    const { queries } = await readsOf('api', '', async () => {
      const { items } = await reader.files.history({ params: file, query: { limit: 1 } });
      expect(items).toMatchObject([{ changes: { note: { to: 'seen' } } }]);
    });
    return queries;
  });
  expect(counts).toEqual([2, 2]);
});

test('a push of grants goes through those that are there a few times, however many it brings', async () => {
  const [few, many] = await atBothSizes('grants touched', 100, async (count) => {
    const grantOn = (path) => ({ ...at(`${path}/`), subject: 'user:ann', access: 'read' });
    const services = system.services();
    const config = (await services.config.latest()).edit();
    let touches = 0;
    // Each scan of the grants reads this one.
    const counted = grantOn('counted');
    const watched = {
      get subject() {
        touches++;
        return counted.subject;
      },
      share: counted.share,
      access: counted.access,
      get path() {
        touches++;
        return counted.path;
      },
    };
    config.set(grants, { [grantKey(counted)]: watched });
    const items = names(count).map(grantOn).map(asItem);
    const staged = { ...services, config: { latest: async () => config } };
    const { changes } = await applyConfig(staged, SYSTEM, { items, remove: [], dryRun: true });
    expect(changes).toHaveLength(count);
    return touches;
  });
  expect(many).toBe(few);
});

test('the way to a granted folder or file reads nothing beside it', async () => {
  const counts = await atBothSizes('records read', 32, async (count) => {
    const folder = `crowd-${count}/`;
    await putAll(folder, count);
    await system.addFile(`${folder}way/to/mine/a.txt`);
    const shared = await system.lookup(`${folder}7.txt`);
    await system.settle();
    const guest = await system.addUser(`guest-${count}`);
    await grant(system.api, `${folder}way/to/mine/`, `user:guest-${count}`, 'read');
    await system.api.links.share({ params: shared, body: { subject: `user:guest-${count}` } });

    const { items } = await readsOf('api', '"id"', async () => {
      expect((await guest.files.list({ query: { share: 'files', folder } })).items).toMatchObject([
        { id: shared.id },
      ]);
      expect(await guest.folders.tree({ query: { ...at(folder), depth: 3 } })).toMatchObject({
        fileCount: 1,
        folders: [{ name: 'way', folders: [{ name: 'to', folders: [{ name: 'mine', fileCount: 1 }] }] }],
      });
    });
    return items;
  });
  expect(counts[1]).toBe(counts[0]);
});
