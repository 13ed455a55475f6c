import { createHmac } from 'node:crypto';
import { Webhook } from 'standardwebhooks';
import { beforeAll, describe, expect, test } from 'vitest';
import { jsonReply } from '../../../local/cloud/protocol.ts';
import { writeFile } from '../../../shared/core/files/write.ts';
import { automations } from '../../../shared/features/automations/definitions.ts';
import { automationsUsing } from '../../../shared/features/automations/uses.ts';
import { SYSTEM } from '../../../shared/model/files/caller.ts';
import { authorOf, newOperation } from '../../../shared/model/files/record.ts';
import { DAY, HOUR } from '../../../shared/util/time.ts';
import { AUTOMATION_FIELDS, script, useAutomations } from '../../support/automations.ts';
import { conformingFetch } from '../../support/conformance.ts';
import { refusal } from '../../support/driver.ts';
import { useSystem } from '../../support/system.ts';

const system = useSystem();
const { put, start, runsOf, fieldsOf, pathsIn, later } = useAutomations(system);
beforeAll(() => system.defineSchema(AUTOMATION_FIELDS));

const say = (message) => [{ type: 'log', message }];
const inDays = (days) => new Date(Date.now() + days * DAY).toISOString().slice(0, 10);

async function saidBy(automation) {
  return (await runsOf({ automation })).map(({ logs, reason }) => logs[0]?.message ?? reason).sort();
}

describe('an event trigger', () => {
  const onChange = (more = {}) => ({ type: 'event', events: ['file.fields_changed'], ...more });

  test('that adds 1 on every change stops at once, or at depth 10 if it opts in', async () => {
    const steps = [script('file.fields.count += 1')];
    await put('plain', { trigger: onChange({ path: 'plain' }), steps });
    await put('opted', { trigger: onChange({ path: 'opted' }), steps, retrigger: true });
    const [plain, opted] = [
      await system.addFile('plain', { count: 0 }),
      await system.addFile('opted', { count: 0 }),
    ];
    expect([await fieldsOf(plain), await fieldsOf(opted)]).toEqual([{ count: 1 }, { count: 10 }]);
    expect(await runsOf({ automation: 'opted', status: 'stopped' })).toMatchObject([
      { reason: expect.stringContaining('ends after 10 runs: opted → opted') },
    ]);
  });

  test('that sets what another watches runs that one once, and a write that changes nothing fires nothing', async () => {
    await put('a', {
      trigger: onChange({ fields: ['amount'] }),
      steps: [{ type: 'setFields', set: { status: 'review' } }],
    });
    await put('b', { trigger: onChange({ fields: ['status'] }), steps: say('{{ event.by }}') });
    const file = await system.addFile('ab.txt', { amount: 1 });
    await system.change(file, { set: { amount: 2 } });
    expect([await saidBy('b'), (await runsOf({ automation: 'a' })).length]).toEqual([['a'], 2]);
  });

  test('on file.indexed finds the new file in search', async () => {
    const code = 'return (await files.search({ folder: "indexed/", fresh: [] })).total';
    await put('indexed', {
      trigger: { type: 'event', events: ['file.indexed'], path: 'indexed/' },
      steps: [script(code)],
    });
    await system.putObject('indexed/a.txt');
    expect(await runsOf({ automation: 'indexed' })).toMatchObject([{ steps: [{ result: 1 }] }]);
  });

  test('narrows by the source of a move, and by collection', async () => {
    await put('left', {
      trigger: { type: 'event', events: ['file.moved'], fromPath: 'inbox/' },
      steps: say('{{ event.from.path }}'),
    });
    await put('people', {
      trigger: { type: 'event', events: ['config.*'], collections: ['groups'] },
      steps: say('{{ event.key }}'),
    });
    const file = await system.addFile('inbox/a.txt');
    for (const path of ['elsewhere/', 'inbox/'])
      await system.api.files.move({ params: file, body: { path } });
    await system.addUser('uma', { groups: ['crew'] });
    expect([await saidBy('left'), await saidBy('people')]).toEqual([['inbox/a.txt'], ['crew']]);
  });
});

describe('a schedule', () => {
  test('in seconds fires again and again, each time once', async () => {
    await put('often', { trigger: { type: 'schedule', cron: '* * * * * *' }, steps: say('{{ event.at }}') });
    const succeeded = async () =>
      (await system.api.runs.list({ query: { automation: 'often', status: 'succeeded' } })).items;
    await expect.poll(async () => (await succeeded()).length).toBeGreaterThan(1);
    await system.api.automations.delete({ params: { key: 'often' } });
    const times = await saidBy('often');
    expect(times).toEqual([...new Set(times)].filter((time) => time.endsWith('.000Z')));
  });

  test('fires once for all the times that an outage missed', async () => {
    await put('hourly', {
      trigger: { type: 'schedule', cron: `${(new Date().getUTCMinutes() + 30) % 60} * * * *` },
      steps: say('fired'),
    });
    await system.settle();
    const services = system.services();
    const { revision } = (await services.config.latest()).find(automations, 'hourly');
    const body = { type: 'recurring', automation: 'hourly', revision, due: Date.now() - 5 * HOUR };
    await services.queues.send('trigger', [{ body }, { body }]);
    await system.hurry();
    expect(await saidBy('hourly')).toEqual(['fired']);
  });

  test('runs once for each file of its source, and says when maxFiles cuts', async () => {
    for (const path of ['a.csv', 'b.txt', 'sub/c.csv'])
      await system.addFile(`src[1]/${path}`, { vendor: 'Source' });
    const at = { share: 'files', path: 'src[1]/' };
    const sources = {
      folder: { source: { type: 'folder', ...at } },
      glob: { source: { type: 'glob', ...at, pattern: '**/*.csv' } },
      explicit: {
        source: {
          type: 'explicit',
          files: ['b.txt', 'gone'].map((name) => ({ ...at, path: at.path + name })),
        },
      },
      cut: { source: { type: 'filter', filter: { vendor: { _eq: 'Source' } } }, maxFiles: 2 },
    };
    for (const [key, more] of Object.entries(sources)) {
      await put(key, {
        trigger: { type: 'schedule', interval: 'year', ...more },
        steps: say('{{ file.name }} {{ event.filesTruncated }}'),
      });
    }
    await system.settle();
    await Promise.all(Object.keys(sources).map((key) => start(key)));
    expect(await saidBy('folder')).toEqual(['a.csv false', 'b.txt false']);
    expect(await saidBy('glob')).toEqual(['a.csv false', 'c.csv false']);
    expect(await saidBy('explicit')).toEqual(['b.txt false']);
    expect(await saidBy('cut')).toEqual([expect.stringContaining(' true'), expect.stringContaining(' true')]);
  });

  test('says when it fires, and is refused if it never would', async () => {
    const save = (more) => put('when', { trigger: { type: 'schedule', ...more }, steps: say('') });
    await save({ days: ['mon'], times: ['09:00'], timeZone: 'Asia/Tokyo' });
    const query = { from: '2027-01-01T00:00:00Z', count: 2 };
    expect((await system.api.automations.next({ params: { key: 'when' }, query })).items).toEqual([
      '2027-01-04T00:00:00.000Z',
      '2027-01-11T00:00:00.000Z',
    ]);
    for (const wrong of [
      { cron: '0 0 30 2 *' },
      { cron: '61 * * * *' },
      { cron: '* *' },
      { cron: '* * * * *', interval: 'day' },
      {},
    ]) {
      expect((await refusal(save(wrong))).code).toBe('invalid_automation');
    }
  });
});

test('a date trigger fires once for each file and value, and follows edits', async () => {
  await system.addFile('due/existing', { due: inDays(30) });
  await system.addFile('due/past', { due: inDays(-5) });
  await put('remind', {
    trigger: { type: 'date', field: 'due', before: '14 days', path: 'due/' },
    steps: say('{{ file.name }}'),
  });
  const [postponed, soon] = [
    await system.addFile('due/postponed', { due: inDays(30) }),
    await system.addFile('due/soon', { due: inDays(3) }),
  ];
  await system.change(postponed, { set: { due: inDays(60) } });
  expect(await saidBy('remind')).toEqual(['soon']);

  await system.change(soon, { clear: ['due'] });
  await system.change(soon, { set: { due: soon.fields.due } });
  await later(17 * DAY);
  expect(await saidBy('remind')).toEqual(['existing', 'soon']);
  await later(47 * DAY);
  expect(await saidBy('remind')).toEqual(['existing', 'postponed', 'soon']);
});

describe('a condition', () => {
  const watch = (filter) =>
    put('watch', { trigger: { type: 'condition', path: 'cond/*' }, filter, steps: say('{{ file.name }}') });

  test('fires for what exists, and once each time that a file comes to match', async () => {
    const existing = await system.addFile('cond/existing', { amount: 500 });
    const [rising, outside] = [
      await system.addFile('cond/rising', { amount: 1 }),
      await system.addFile('moved', { amount: 500 }),
    ];
    await system.settle();
    await watch({ amount: { _gt: 100 } });
    await system.change(existing, { set: { amount: 600 } });
    await system.api.files.move({ params: outside, body: { path: 'cond/' } });
    await system.settle();
    for (const amount of [200, 300, 1, 200]) await system.change(rising, { set: { amount } });
    expect(await saidBy('watch')).toEqual(['existing', 'moved', 'rising', 'rising']);

    await watch({ amount: { _gt: 150 } });
    expect(await saidBy('watch')).toHaveLength(4);
  });

  test('fires as often when its events come backwards, and twice each', async () => {
    const file = await system.addFile('backwards', { amount: 1 });
    await put('order', {
      trigger: { type: 'condition', path: file.path },
      filter: { amount: { _gt: 100 } },
      steps: say(''),
    });
    await system.settle();
    const entries = [];
    const withheld = system.intercept({ principal: 'relay', operation: 'PutEvents' }, async ({ input }) => {
      entries.push(...input.Entries);
      return jsonReply({ FailedEntryCount: 0, Entries: [] });
    });
    for (const amount of [200, 1, 200, 300]) await system.change(file, { set: { amount } });
    await system.settle();
    withheld.end();

    const { bus } = system.services();
    for (const { Detail } of entries.toReversed()) {
      await bus.publish([JSON.parse(Detail), JSON.parse(Detail)]);
      await system.settle();
    }
    expect(await saidBy('order')).toHaveLength(2);
  });

  test('outlives the folder that it watches', async () => {
    await put('inbox', { trigger: { type: 'condition', path: 'drop/*/' }, steps: say('{{ file.path }}') });
    await system.addFile('drop/first/a');
    await system.settle();
    await system.deleteObject('drop/first/a');
    await system.settle();
    await system.addFile('drop/second/a');
    expect(await saidBy('inbox')).toEqual(['drop/first/', 'drop/second/']);
  });

  test('fires when time alone makes a file match', async () => {
    await put('overdue', {
      trigger: { type: 'condition', path: 'timed' },
      filter: { due: { _lt: '$TODAY' } },
      steps: say('late'),
    });
    await system.settle();
    // A write that publishes nothing stands for the day that passes.
    const file = await system.addFile('timed');
    const author = authorOf(SYSTEM, newOperation());
    await system.settle();
    await writeFile(system.services(), {
      id: file.id,
      author,
      plan: () => ({ silent: true, changes: { set: { due: inDays(-2) } } }),
    });
    expect(await saidBy('overdue')).toEqual([]);
    await later(DAY);
    await later(2 * DAY);
    expect(await saidBy('overdue')).toEqual(['late']);
  });
});

describe('a webhook', () => {
  const hook = async (more, steps = [script('return [request.method, request.query, request.body]')]) =>
    (await put('hook', { trigger: { type: 'webhook', ...more }, steps })).webhookUrl;
  const call = async (url, init = {}) => {
    const response = await conformingFetch(url, {
      method: init.body === undefined ? 'GET' : 'POST',
      ...init,
    });
    return [response.status, await response.json()];
  };
  const typed = (type, body) => ({ headers: { 'content-type': type }, body });

  test('gives a script the query and a body of JSON, a form or text', async () => {
    const url = await hook();
    expect(await call(`${url}?a=1&b=x+y&b=2`)).toEqual([200, ['GET', { a: '1', b: ['x y', '2'] }, null]]);
    expect(await call(url, typed('application/json', '\ufeff{"a":1}'))).toEqual([
      200,
      ['POST', {}, { a: 1 }],
    ]);
    expect(await call(url, { body: new URLSearchParams({ a: 'é&' }) })).toEqual([
      200,
      ['POST', {}, { a: 'é&' }],
    ]);
    expect(await call(url, typed('text/plain; charset=latin1', Buffer.from('é', 'latin1')))).toEqual([
      200,
      ['POST', {}, 'é'],
    ]);
    const form = 'application/x-www-form-urlencoded';
    expect(await call(url, typed(form, '{"a":1}'))).toEqual([200, ['POST', {}, { a: 1 }]]);
    expect(await call(url, typed(form, 'a=%E9'))).toMatchObject([400, { code: 'malformed_body' }]);
    expect(await call(url, typed('application/json', '{'))).toMatchObject([400, { code: 'malformed_json' }]);
  });

  test('answers as respond says, at a URL that stays until it is rotated', async () => {
    const steps = [script('return 1', { key: 'a' }), script('return request.headers["x-n"]')];
    const url = await hook({ respond: 'all' }, steps);
    expect(await call(url, { headers: { 'x-n': 'two' } })).toEqual([200, { a: 1, 2: 'two' }]);
    expect(await hook({ respond: { step: 'a' } }, steps)).toBe(url);
    expect(await call(url)).toEqual([200, 1]);
    await hook({ respond: 'accepted', methods: ['POST'] }, steps);
    expect([await call(url, { body: '' }), (await call(url))[0]]).toEqual([
      [202, { run: expect.any(String) }],
      405,
    ]);

    const { webhookUrl } = await system.api.webhooks.rotate({ params: { key: 'hook' } });
    expect([(await call(url, { body: '' }))[0], (await call(webhookUrl, { body: '' }))[0]]).toEqual([
      404, 202,
    ]);
  });

  test('checks signatures, runs a resent message once, and limits its rate', async () => {
    await system.api.secrets.put({ params: { key: 'shared' }, body: { value: 'open sesame' } });
    const url = await hook({ signature: { secret: 'shared' } }, [script('return run.id')]);
    const now = new Date();
    const signature = new Webhook(Buffer.from('open sesame').toString('base64')).sign('msg_1', now, 'hi');
    const headers = {
      'webhook-id': 'msg_1',
      'webhook-timestamp': String(Math.floor(now / 1000)),
      'webhook-signature': signature,
    };
    const first = await call(url, { headers, body: 'hi' });
    expect([first[0], await call(url, { headers, body: 'hi' })]).toEqual([200, first]);
    expect((await call(url, { headers, body: 'ho' }))[0]).toBe(401);

    await hook({ signature: { secret: 'shared', header: 'X-Sig' }, rateLimit: 3 });
    const signed = {
      headers: { 'x-sig': `sha256=${createHmac('sha256', 'open sesame').update('hi').digest('hex')}` },
      body: 'hi',
    };
    expect([
      (await call(url, { body: 'hi' }))[0],
      (await call(url, signed))[0],
      (await call(url, signed))[0],
    ]).toEqual([401, 200, 429]);
  });

  test('names folders from its parameters, which cannot leave their place', async () => {
    await system.addFile('template.txt');
    const url = await hook({}, [
      { type: 'copy', path: '', source: 'template.txt', destinations: ['clients/%u-name/'] },
    ]);
    expect((await call(`${url}?name=../../x`))[0]).toBe(200);
    expect(await call(`${url}?name=..`)).toMatchObject([422, { code: 'run_failed' }]);
    expect(await pathsIn('clients/')).toEqual(['.._.._x/template.txt']);
  });
});

test('the automations that use a field, an option or a category can be listed', async () => {
  const manual = { type: 'manual' };
  await put('filters', {
    trigger: manual,
    filter: { _or: [{ status: { _in: ['paid'] } }] },
    steps: say('amount'),
  });
  await put('scripts', { trigger: manual, steps: [script("file.fields.status = 'review'")] });
  await put('templates', { trigger: manual, steps: say('{{ file.fields.amount }}') });
  await put('none', { trigger: manual, steps: say('status') });
  const config = await system.services().config.latest();
  expect(automationsUsing(config, { field: 'status' })).toEqual(['filters', 'scripts']);
  expect(automationsUsing(config, { field: 'status', option: 'review' })).toEqual(['scripts']);
  expect(automationsUsing(config, { field: 'amount' })).toEqual(['templates']);
  expect(automationsUsing(config, { category: 'all' })).toEqual(['filters', 'scripts', 'templates']);
});
