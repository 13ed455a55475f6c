import { beforeAll, describe, expect, test } from 'vitest';
import { at, OPEN, onlyFor } from '../../support/access.ts';
import { script, useAutomations } from '../../support/automations.ts';
import { refusal } from '../../support/driver.ts';
import { finished } from '../../support/sheets.ts';
import { useSystem } from '../../support/system.ts';

const system = useSystem();
const { put } = useAutomations(system);
const deniedTo = (group) => [...OPEN, { subject: `group:${group}`, deny: ['show'] }];
const FIELDS = [
  { key: 'note', type: 'string', permissions: OPEN },
  { key: 'remark', type: 'string', permissions: OPEN },
  { key: 'salary', type: 'number', permissions: onlyFor('group:hr') },
  { key: 'bonus', type: 'number', max: 20000, permissions: onlyFor('group:hr') },
  { key: 'margin', type: 'number', permissions: deniedTo('interns') },
  { key: 'cost', type: 'number', permissions: deniedTo('temps') },
];
let ann;
beforeAll(async () => {
  for (const key of ['hr', 'interns', 'temps'])
    await system.api.groups.put({ params: { key }, body: { name: key } });
  await system.defineSchema(FIELDS);
  ann = await system.addUser('ann', { grants: { 'team/': 'write' } });
});

const feedOf = async (api, cursor = undefined) => {
  await system.settle();
  return (await api.changes.list({ query: { limit: 1000, cursor } })).items;
};

test.each([
  ['by hand', 'interns', 'margin', (key) => system.api.groups.delete({ params: { key } })],
  [
    'by a push',
    'temps',
    'cost',
    (key) => system.api.config.apply({ body: { remove: [{ collection: 'groups', key }] } }),
  ],
])('what is denied to a group stays denied when it is deleted %s', async (_how, group, field, remove) => {
  const key = `one-of-${group}`;
  const member = await system.addUser(key, { groups: [group], grants: { 'team/': 'read' } });
  const file = await system.addFile(`team/${group}.txt`, { [field]: 7 });
  await remove(group);
  const save = (more) => system.api.users.put({ params: { key }, body: { name: key, ...more } });
  expect(await save()).toMatchObject({ groups: [], formerGroups: [group] });
  expect((await system.reread(file, member)).fields).toEqual({});
  expect((await system.reread(file, ann)).fields).toEqual({ [field]: 7 });

  await save({ formerGroups: [] });
  expect((await system.reread(file, member)).fields).toEqual({ [field]: 7 });
});

test('the feed names a file that has moved out of sight only to one who was following it', async () => {
  const file = await system.addFile('team/dismissal.txt', { note: 'confidential' });
  await system.settle();
  const { nextCursor } = await ann.changes.list({ query: { cursor: 'now' } });
  await system.api.files.move({ params: file, body: { path: 'hr/dismissal.txt' } });
  const newcomer = await system.addUser('newcomer', { grants: { 'team/': 'read' } });

  for (const cursor of [undefined, nextCursor]) {
    await system.api.grants.put({ body: { ...at('other/'), subject: 'user:newcomer', access: 'read' } });
    expect(JSON.stringify(await feedOf(newcomer, cursor))).not.toMatch(/dismissal|confidential/);
  }
  expect((await feedOf(ann, nextCursor)).filter(({ id }) => id === file.id)).toMatchObject([
    { deleted: true, file: null, from: at('team/dismissal.txt') },
  ]);
});

test('an attribute that was adopted into a hidden field leaves history and the feed', async () => {
  const file = await system.addFile('team/adopt/a.txt');
  for (const salary of ['80001', '91357']) {
    await system.api.files.updateAttributes({
      params: file,
      body: { set: { Salary: salary, Remark: 'adopted', other: 'left' } },
    });
  }
  await finished(
    system.api,
    system.api.categories.assign({ body: { ...at('team/adopt/'), category: 'all' } }),
  );
  expect((await system.reread(file)).fields).toEqual({ salary: 91357, remark: 'adopted' });

  await system.settle();
  const paged = await system.everyPage((cursor) =>
    ann.files.history({ params: file, query: { limit: 1, cursor } }),
  );
  for (const answer of [paged, await feedOf(ann)]) {
    expect(JSON.stringify(answer)).not.toMatch(/"80001"|\b91357\b|salary/i);
    expect(JSON.stringify(answer)).toContain('$attributes.Remark');
  }
  expect(JSON.stringify(await system.historyOf(file))).toContain('80001');
});

describe('a blocking rule', () => {
  const refusedWith = async (steps, api = ann) => {
    const file = await system.addFile(`team/${crypto.randomUUID()}`, { salary: 91357 });
    await put('rule', { trigger: { type: 'event', events: ['file.fields_changed'], blocking: true }, steps });
    const refused = await refusal(system.change(file, { set: { note: 'mine' } }, api));
    await system.api.automations.delete({ params: { key: 'rule' } });
    return JSON.stringify(refused);
  };

  test.each([
    ['a value that does not fit', [script('file.fields.bonus = file.fields.salary')]],
    ['a step that sets fields', [{ type: 'setFields', set: { bonus: '{{ file.fields.salary }}' } }]],
    ['a message', [{ type: 'fail', message: 'They earn {{ file.fields.salary }}.' }]],
    [
      'an earlier step',
      [script('return file.fields.salary'), { type: 'fail', message: 'It is {{ last }}.' }],
    ],
    ['an error that names no field', [script('throw new Error(JSON.stringify(file.fields))')]],
  ])('tells only an admin of a hidden value in %s', async (_where, steps) => {
    expect(await refusedWith(steps)).not.toMatch(/91357|salary|bonus/);
    expect(await refusedWith(steps, system.api)).toContain('91357');
  });

  test.each([
    [[script("if (file.fields.salary > 0) throw new Error('Ask HR first.')")], 'Ask HR first.'],
    [
      [script('return file.fields.salary'), { type: 'fail', message: 'Not {{ file.fields.note }}.' }],
      'Not mine.',
    ],
  ])('still gives its own words', async (steps, words) => {
    expect(await refusedWith(steps)).toContain(words);
  });
});

test('a conversion warns where it would show hidden values', async () => {
  const warningsOf = async (key, to) => {
    const job = await finished(
      system.api,
      system.api.values.convert({ params: { key }, body: { to, dryRun: true } }),
    );
    return job.result.warnings.map(({ code }) => code);
  };
  expect(await warningsOf('salary', 'note')).toEqual(['shows_hidden_values']);
  expect(await warningsOf('margin', 'cost')).toEqual(['shows_hidden_values']);
  expect([await warningsOf('salary', 'bonus'), await warningsOf('note', 'salary')]).toEqual([[], []]);
});

test('a promote and a push warn of a misspelt subject, and of a hidden field in the object’s headers', async () => {
  const fields = [
    { key: 'pay', name: 'Pay', type: 'number', permissions: deniedTo('inters') },
    { key: 'grade', name: 'Grade', type: 'string', fromObject: true, permissions: onlyFor('group:hr') },
    { key: 'camera', name: 'Camera', type: 'string', fromObject: true },
  ];
  const items = [{ collection: 'schema', key: 'schema', value: { fields } }];
  const { notices } = await system.api.config.apply({ body: { items, dryRun: true } });
  expect(notices.join()).toContain('group:inters');

  await system.api.schema.putDraft({ body: { fields } });
  for (const dryRun of [true, false]) {
    expect((await system.api.schema.promote({ body: { dryRun } })).warnings).toEqual([
      { code: 'unknown_subject', detail: expect.stringContaining('group:inters') },
      { code: 'hidden_value_in_object', detail: expect.stringContaining('"grade"') },
    ]);
  }
});
