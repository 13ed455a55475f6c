import { ok } from 'node:assert';
import { randomBytes, randomInt } from 'node:crypto';
import { setTimeout as sleep } from 'node:timers/promises';
import type { Automation } from '../../shared/contract/automations.ts';
import type { File, UploadTicket } from '../../shared/contract/files.ts';
import type { Job } from '../../shared/contract/jobs.ts';
import type { SearchResult } from '../../shared/contract/search.ts';
import { mapConcurrently } from '../../shared/util/concurrency.ts';
import { fileId, STATUSES, VENDORS } from '../invoices.ts';
import { median } from '../statistics.ts';
import { type Server, send } from './server.ts';

export interface Workload {
  name: string;
  /** The name of the same row in the peer's results. */
  peer: string;
  unit: 'ms' | 'per second';
  /** How many times as fast as the peer it should be. */
  target: number;
  /** Needs the automation `SCRIPT`. */
  scripted?: boolean;
  measure(): Promise<number>;
}

export const SCRIPT: Omit<Automation, 'key' | 'enabled'> = {
  name: 'Upper-case the description',
  trigger: { type: 'event', events: ['file.fields_changed'], fields: ['description'] },
  steps: [{ type: 'script', code: 'file.fields.result = file.fields.description.toUpperCase()' }],
};

/** The median time of one call among `count`, made one after the other. */
async function latency(count: number, act: () => Promise<unknown>): Promise<number> {
  const times: number[] = [];
  while (times.length < count) {
    const start = performance.now();
    await act();
    times.push(performance.now() - start);
  }
  return median(times);
}

/** The counts and the checks are those of the peer's benchmark. */
export function workloadsFor(server: Server, files: number): Workload[] {
  const anyStatus = (): string | undefined => STATUSES[randomInt(STATUSES.length)];
  const read = (id: string): Promise<File> => server.call('GET', `/files/${id}`);
  const set = (id: string, values: object): Promise<File> =>
    server.call('PATCH', `/files/${id}/fields`, { set: values });
  const search = (body: object): Promise<SearchResult> => server.call('POST', '/search', body);
  const update = (): Promise<File> =>
    set(fileId(randomInt(files)), { status: anyStatus(), amount: randomInt(1e6) / 100 });
  const facet = async (filter: object): Promise<void> =>
    ok((await search({ filter, facets: ['status'], limit: 0 })).facets.status?.length);

  /** Calls a second, 8 at a time. The clock stops when their background work is over too. */
  const throughput = async (count: number, act: (index: number) => Promise<unknown>): Promise<number> => {
    const start = performance.now();
    await mapConcurrently(Array.from({ length: count }), 8, (_item, index) => act(index));
    await server.settle();
    return (count / (performance.now() - start)) * 1000;
  };

  const filtered = async (): Promise<void> => {
    const low = randomInt(7000);
    const filter = {
      status: { _eq: anyStatus() },
      amount: { _between: [low, low + 3000] },
      due: { _between: ['2025-07-01', '2025-12-31'] },
    };
    ok((await search({ filter, sort: ['amount'], limit: 50 })).items.length === 50);
  };

  const exportCsv = async (): Promise<void> => {
    const job = await server.call<Job>('POST', '/exports', {
      folder: 'invoices/0/',
      columns: ['vendor', 'status', 'amount', 'due', 'labels'],
    });
    const csv = (await send('GET', String(job.result?.url))).toString();
    ok(csv.trim().split('\n').length === files / 10 + 1);
  };

  const uploads = async (): Promise<number> => {
    const folder = `uploads/${randomBytes(4).toString('hex')}/`;
    const perSecond = await throughput(150, async (index) => {
      const { url, method, headers } = await server.call<UploadTicket>('POST', '/uploads', {
        share: 'files',
        path: `${folder}${index}.bin`,
        size: 10_240,
      });
      await send(method, url, headers, randomBytes(10_240));
    });
    ok((await search({ folder, limit: 0 })).total === 150);
    return perSecond;
  };

  const scriptEffect = async (): Promise<void> => {
    const [id, description, start] = [
      fileId(randomInt(files)),
      `l${randomBytes(6).toString('hex')}`,
      Date.now(),
    ];
    await set(id, { description });
    while ((await read(id)).fields.result !== description.toUpperCase()) {
      ok(Date.now() - start < 10_000);
      await sleep(2);
    }
  };

  const scriptRuns = async (): Promise<number> => {
    const description = `T${randomBytes(6).toString('hex').toUpperCase()}`;
    const perSecond = await throughput(200, (index) => set(fileId(index), { description }));
    ok((await search({ filter: { result: { _eq: description } }, limit: 0 })).total === 200);
    return perSecond;
  };

  const timed = (
    name: string,
    peer: string,
    target: number,
    count: number,
    act: () => Promise<unknown>,
  ): Workload => ({
    ...{ name, peer, target, unit: 'ms' },
    measure: () => latency(count, act),
  });
  return [
    timed('Read one file', 'a read', 2.5, 300, async () =>
      ok((await read(fileId(randomInt(files)))).fields.vendor),
    ),
    timed('Update two fields', 'b update', 2.5, 200, update),
    {
      name: 'Updates, 8 at a time',
      peer: 'b update x8',
      target: 2.5,
      unit: 'per second',
      measure: () => throughput(400, update),
    },
    timed('Three filters, sorted, first 50', 'c filter', 1, 150, filtered),
    timed('Facet under one vendor', 'd facet, one vendor', 1.5, 150, () =>
      facet({ vendor: { _eq: `vendor-${randomInt(VENDORS)}` } }),
    ),
    timed('Facet over all files', 'd facet, all', 8, 100, () => facet({})),
    timed('CSV of 10,000 rows', 'e export 10k', 4, 3, exportCsv),
    {
      name: '10 KB upload until it is a record, 8 at a time',
      peer: 'f upload x8',
      target: 1,
      unit: 'per second',
      measure: uploads,
    },
    {
      ...timed("Update until a script's effect is readable", 'g flow latency', 1, 100, scriptEffect),
      scripted: true,
    },
    {
      name: 'Script runs, 8 updates at a time',
      peer: 'g flow x8',
      target: 1.2,
      unit: 'per second',
      scripted: true,
      measure: scriptRuns,
    },
  ];
}
