import { randomBytes } from 'node:crypto';
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { startRunner } from '../../local/runner.ts';
import { queueNames } from '../../shared/app.ts';
import { createClient } from '../../shared/contract/client.ts';
import { mapValues } from '../../shared/util/collections.ts';
import { mapConcurrently } from '../../shared/util/concurrency.ts';
import { SCHEMA } from '../invoices.ts';
import { SCRIPT } from '../peer/workloads.ts';
import { Meter } from './meter.ts';
import { MONTHLY, noUsage, PRICES, priceOf, type Usage } from './prices.ts';

const COUNT = 64;
const MINUTES_A_MONTH = 730 * 60;

/** Lambda keeps at least two long polls of 20 seconds open on each queue. */
const IDLE_POLLS_A_MINUTE = 2 * 3;
const ALARMS = queueNames.length + 5;

/** 20 people on 21 working days. */
const TEAM = {
  files: 100_000,
  kilobytesPerFile: 5,
  upload: 10_000,
  edit: 42_000,
  search: 42_000,
  read: 210_000,
  run: 50_000,
};

type Act = (index: number) => Promise<unknown>;
type Operation = 'upload' | 'edit' | 'search' | 'read' | 'run';

/** The usage of one operation. Asking for the status would be counted, so it waits for quiet instead. */
async function measure(meter: Meter, atOnce: number, act: Act): Promise<Usage> {
  const quiet = async (milliseconds: number): Promise<void> => {
    while (Date.now() - meter.lastSeenAt < milliseconds) await sleep(10);
  };
  await quiet(1000);
  meter.usage = noUsage();
  await mapConcurrently(Array.from({ length: COUNT }), atOnce, async (_item, index) => {
    await act(index);
    if (atOnce === 1) await quiet(80);
  });
  await quiet(1000);
  return mapValues(meter.usage, (amount) => amount / COUNT);
}

async function measureAll(
  meter: Meter,
  connection: { url: string; token: string },
  atOnce: number,
): Promise<Record<Operation, Usage>> {
  const client = createClient(connection);
  const folder = `${atOnce}/`;
  const upload = await measure(meter, atOnce, async (index) => {
    const { url, method, headers } = await client.files.upload({
      body: { share: 'files', path: `${folder}${index}.bin`, size: 10_240 },
    });
    await fetch(url, { method, headers, body: randomBytes(10_240) });
  });
  const { items } = await client.files.list({ query: { share: 'files', folder } });
  const params = (index: number): { id: string } => ({ id: items[index]?.id ?? '' });
  const setting =
    (set: Record<string, unknown>): Act =>
    (index) =>
      client.files.updateFields({ params: params(index), body: { set } });
  await measure(meter, 8, setting({ vendor: 'vendor-1', status: 'draft', amount: 1, due: '2026-01-01' }));

  const edit = await measure(meter, atOnce, setting({ status: 'paid', amount: 281.05 }));
  const read = await measure(meter, atOnce, (index) => client.files.get({ params: params(index) }));
  await client.search.query();
  const search = await measure(meter, atOnce, () =>
    client.search.query({ body: { filter: { status: { _eq: 'paid' } } } }),
  );
  await client.automations.put({ params: { key: 'script' }, body: SCRIPT });
  const editAndRun = await measure(meter, atOnce, setting({ description: 'text' }));
  await client.automations.delete({ params: { key: 'script' } });
  return {
    upload,
    edit,
    read,
    search,
    run: mapValues(editAndRun, (amount, unit) => Math.max(0, amount - edit[unit])),
  };
}

function dollars(amount: number): string {
  return `$${amount.toFixed(2)}`;
}

function rowsOf(usages: Record<Operation, Usage>): Record<string, object> {
  return mapValues(usages, (usage) => ({
    ...mapValues(usage, (amount) => Number(amount.toPrecision(2))),
    million: dollars(priceOf(usage) * 1e6),
  }));
}

/** Counts what each operation really uses, and prints what that would cost. */
export async function printBill(): Promise<void> {
  const meter = new Meter();
  const data = mkdtempSync(join(tmpdir(), 'fieldstone-cost-'));
  const { connection, cloud, stop } = await startRunner({
    port: 0,
    data,
    host: meter.host,
    intercept: meter.intercept,
  });
  try {
    await createClient(connection).schema.putDraft({ body: SCHEMA });
    await createClient(connection).schema.promote();
    const alone = await measureAll(meter, connection, 1);
    console.log('Each operation by itself. A run is a script that sets one field.');
    console.table(rowsOf(alone));
    console.log('In a burst, 8 at a time, where batches form.');
    console.table(rowsOf(await measureAll(meter, connection, 8)));

    await createClient(connection).search.snapshot({ wait: 25 });
    meter.runsTick = true;
    const tick = await measure(meter, 8, () => cloud.runtime.invoke('tick', '{}'));
    const parts = {
      tick: priceOf(tick) * MINUTES_A_MONTH,
      polling: queueNames.length * IDLE_POLLS_A_MINUTE * MINUTES_A_MONTH * PRICES.queueRequests,
      alarms: ALARMS * MONTHLY.alarm,
    };
    const idle = parts.tick + parts.polling + parts.alarms;
    const work = Object.entries(alone).reduce(
      (sum, [name, usage]) => sum + priceOf(usage) * TEAM[name as Operation],
      0,
    );
    const storage =
      ((TEAM.files * TEAM.kilobytesPerFile) / 1e6) * (MONTHLY.tableGigabyte + MONTHLY.recoveryGigabyte);
    console.log(
      'A month:',
      mapValues({ ...parts, idle, work, storage, team: idle + work + storage }, dollars),
    );
  } finally {
    await stop();
    rmSync(data, { recursive: true });
  }
}
