import { once } from 'node:events';
import { readdirSync, readFileSync } from 'node:fs';
import { connect, createServer } from 'node:net';
import { join } from 'node:path';
import { afterAll, beforeAll, expect, inject, test } from 'vitest';
import { engineState } from '../../shared/features/search/engines.ts';
import { MINUTE } from '../../shared/util/time.ts';
import { refusal } from '../support/driver.ts';
import { System } from '../support/system.ts';
import { connectTo, newDatabase } from './databases.ts';

const system = new System();
const sockets = new Set();
let isDown = false;
let clickHouse;
let direct;

/** The way to ClickHouse, which a test can cut. */
const wire = createServer((socket) => {
  if (isDown) return socket.destroy();
  const onward = connect(Number(new URL(inject('clickHouseUrl')).port), '127.0.0.1');
  for (const end of [socket, onward]) sockets.add(end.on('error', () => end.destroy()));
  socket.pipe(onward).pipe(socket);
});

function setDown(down) {
  isDown = down;
  for (const socket of sockets) socket.destroy();
}

const vendors = async (body) => (await system.searchAll(body)).map(({ fields }) => fields.vendor);
const engine = async () => ((await engineState(system.services())).clickHouse ? 'clickhouse' : 'duckdb');
const tables = async () => (await direct.tuples('SHOW TABLES')).flat();
const warnings = async () => (await system.api.system.status()).warnings;

async function redeploy(settings) {
  system.options = { ...system.options, clickHouse: settings };
  await system.restart();
}

async function tick(laterMs) {
  await system.tick(laterMs);
  await system.settle();
}

/** Holds the rebuild at its scan, and checks that search answers and hears of writes meanwhile. */
async function switchTo(settings, vendor, laterMs = 0) {
  await system.settle();
  const before = await engine();
  const scan = system.hold({ principal: 'jobs', operation: 'Scan' }, { after: true });
  await redeploy(settings);
  await system.tick(laterMs);
  await scan.reached;
  await system.change(await system.lookup('a.txt'), { set: { vendor } });
  await expect.poll(() => vendors()).toEqual([vendor]);
  expect([await engine(), await warnings()]).toMatchObject([before, [{ code: 'search_switching' }]]);
  scan.release();
  await system.settle();
  await system.restart();
  expect(await vendors({ text: 'content:heron' })).toEqual([vendor]);
  expect(await warnings()).toBeUndefined();
}

beforeAll(async () => {
  await once(wire.listen(0, '127.0.0.1'), 'listening');
  const database = await newDatabase();
  direct = connectTo(database);
  clickHouse = { ...database, url: `http://127.0.0.1:${wire.address().port}` };
  await system.start({ variables: { POWERTOOLS_LOG_LEVEL: process.env.LOG_LEVEL ?? 'SILENT' } });
  await system.defineSchema([{ key: 'vendor', type: 'string' }]);
  await system.api.system.updateSettings({ body: { readAllText: true } });
  await system.putObject('a.txt', 'A heron');
  await system.settle();
  await system.change(await system.lookup('a.txt'), { set: { vendor: 'First' } });
  await system.settle();
});

afterAll(async () => {
  await system.stop();
  await direct.close();
  setDown(true);
  wire.close();
});

test('with a wrong password, search stays on DuckDB and the status says why', async () => {
  await redeploy({ ...clickHouse, password: 'wrong' });
  await tick();
  expect(await vendors()).toEqual(['First']);
  expect(await warnings()).toEqual([
    { code: 'search_switch_failed', detail: expect.stringContaining('AUTHENTICATION_FAILED') },
  ]);
});

test('search moves to ClickHouse without a pause, and the password is stored nowhere in the clear', async () => {
  // A switch that has failed is tried again after ten minutes.
  await switchTo(clickHouse, 'Second', 11 * MINUTE);
  expect([await engine(), (await tables()).length]).toEqual(['clickhouse', 3]);
  const stored = readdirSync(system.folder, { withFileTypes: true }).filter((entry) => entry.isFile());
  expect(stored.length).toBeGreaterThan(1);
  for (const { name } of stored)
    expect(readFileSync(join(system.folder, name)).includes(clickHouse.password)).toBe(false);
  expect(JSON.stringify(await engineState(system.services()))).not.toContain(clickHouse.password);
});

test('while ClickHouse is down, writes go on and search says why it cannot answer', async () => {
  setDown(true);
  await system.change(await system.lookup('a.txt'), { set: { vendor: 'During' } });
  await tick();
  const detail = expect.stringContaining('ClickHouse cannot be reached');
  expect(await refusal(vendors())).toMatchObject({
    status: 503,
    code: 'search_unavailable',
    detail,
  });
  expect(await warnings()).toEqual([{ code: 'search_unavailable', detail }]);

  setDown(false);
  await tick();
  const [files] = (await tables()).filter((name) => name.endsWith('_files'));
  expect(await direct.tuples(`SELECT fields FROM ${files} FINAL WHERE kind = 'file'`)).toEqual([
    ['{"vendor":"During"}'],
  ]);
  expect([await vendors(), await warnings()]).toEqual([['During'], undefined]);
});

test('a new field is found at once, and gets its columns within a minute', async () => {
  const columns = async () =>
    (await direct.tuples('SELECT count() FROM system.columns WHERE database = currentDatabase()'))[0][0];
  const before = await columns();
  await system.defineSchema([
    { key: 'vendor', type: 'string' },
    { key: 'amount', type: 'number' },
  ]);
  await system.change(await system.lookup('a.txt'), { set: { amount: 1e20 } });
  await system.settle();
  const filter = { amount: { _eq: 1e20 } };
  expect(await vendors({ filter })).toEqual(['During']);
  await tick();
  await system.restart();
  expect([await vendors({ filter }), await columns()]).toEqual([['During'], before + 2]);
});

test('an export and a bulk edit select through it', async () => {
  const edit = await system.api.bulk.edit({ body: { text: 'during', set: { vendor: 'Bulk' } }, wait: 25 });
  expect(edit.result).toMatchObject({ matched: 1, updated: 1 });
  await system.settle();
  const { result } = await system.api.sheets.export({
    body: { text: 'bulk', columns: ['vendor'] },
    wait: 25,
  });
  expect(await (await fetch(result.url)).text()).toContain('files,a.txt,Bulk');
});

test('search moves back to DuckDB without a pause, and leaves no table behind', async () => {
  await switchTo(undefined, 'Third');
  expect([await engine(), await tables()]).toEqual(['duckdb', []]);
});
