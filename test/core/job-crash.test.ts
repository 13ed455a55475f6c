import { beforeAll, expect, test } from 'vitest';
import { automating, listen, script } from '../support/automations.ts';
import { useSeparateSystem } from '../support/process.ts';
import { finished } from '../support/sheets.ts';

const system = useSeparateSystem();

// A job saves its place after 200 files. The kill falls among the rest, with some of them written.
const [COUNT, STUCK] = [240, 220];
let files;

const readAll = () =>
  system.everyPage((cursor) => system.api.files.list({ query: { share: 'files', limit: 1000, cursor } }));
const valuesOf = (all) => all.map(({ id, fields, origins }) => ({ id, fields, origins }));

beforeAll(async () => {
  await system.defineSchema([
    { key: 'code', type: 'string' },
    { key: 'number', type: 'number' },
    { key: 'tags', type: 'string', multiple: true },
  ]);
  files = [];
  for (let at = 0; at < COUNT; at++)
    files.push(await system.addFile(`${at}.txt`, { code: '7', tags: ['old'] }));
  files.sort((left, right) => (left.id < right.id ? -1 : 1));
  await system.settle();
});

/** Starts a job, kills the process while a blocking script holds up one file's write, and lets the job end. */
async function acrossKill(start) {
  const stuck = Promise.withResolvers();
  const server = await listen((_request, count) => {
    if (count > 1) return {};
    stuck.resolve();
    return new Promise(() => {});
  });
  await system.api.system.updateSettings({ body: { allowedHosts: [server.host] } });
  await automating(system).put('hold', {
    trigger: { type: 'event', events: ['file.fields_changed'], path: files[STUCK].path, blocking: true },
    steps: [script(`await fetch('${server.url}')`)],
  });

  const { id } = await start();
  await stuck.promise;
  await system.kill();
  await system.start();
  const job = await finished(system.api, system.api.jobs.get({ params: { id } }));
  // The write that was held up has been asked for again.
  expect(server.received).toHaveLength(2);
  await system.api.automations.delete({ params: { key: 'hold' } });
  return job;
}

const JOBS = [
  {
    name: 'a bulk edit',
    // Each write takes its file out of the selection.
    start: () =>
      system.api.bulk.edit({ body: { filter: { tags: { _neq: 'new' } }, append: { tags: ['new'] } } }),
    result: { matched: COUNT, updated: COUNT, failed: 0 },
    fields: { code: '7', tags: ['old', 'new'] },
  },
  {
    name: 'an import',
    start: () => {
      const body = ['path,code', ...files.map(({ path }) => `${path},imported`)].join('\n');
      return system.api.sheets.import({ body, contentType: 'text/csv' });
    },
    result: { updated: COUNT, unchanged: 0, failed: 0, warnings: [] },
    fields: { code: 'imported', tags: ['old'] },
  },
  {
    name: 'a conversion',
    start: () => system.api.values.convert({ params: { key: 'code' }, body: { to: 'number' } }),
    result: { matched: COUNT, converted: COUNT, skipped: 0, failed: 0, warnings: [] },
    fields: { code: '7', number: 7, tags: ['old'] },
  },
];

test.each(JOBS)(
  'after kill -9, $name changes each file once, and is undone whole',
  async ({ start, result, fields }) => {
    const before = await readAll();
    const job = await acrossKill(start);
    expect([job.status, job.result, job.errors]).toEqual(['succeeded', result, []]);
    expect((await readAll()).map((file) => [file.version, file.fields])).toEqual(
      before.map(({ version }) => [version + 1, fields]),
    );

    const undone = await finished(system.api, system.api.jobs.undo({ params: { id: job.id } }));
    expect(undone.result).toEqual({ restored: COUNT, skipped: 0, failed: 0 });
    expect(valuesOf(await readAll())).toEqual(valuesOf(before));
    await system.settle();
  },
);
