import { expect, test } from 'vitest';
import { useAutomations } from '../../support/automations.ts';
import { copyObject, holdEvents, passTime } from '../../support/files.ts';
import { useSystem } from '../../support/system.ts';

const system = useSystem();
const { runSteps, requestsIn } = useAutomations(system);

test("a file's text and the request to move it come back after a very late create, and after a restore", async () => {
  await system.api.system.updateSettings({ body: { readAllText: true } });
  await system.putObject('late/a.txt', 'a lanternfish', { ContentType: 'text/plain' });
  const file = await system.lookup('late/a.txt');
  await runSteps([{ type: 'requestMove', assignee: 'user:admin', destinations: ['../done/'] }], file);
  const state = async () => {
    await passTime(system);
    const found = await system.searchAll({ text: 'content:lanternfish' });
    return [found.map(({ path }) => path), (await requestsIn('late/')).map(({ status }) => status)];
  };
  expect(await state()).toEqual([['late/a.txt'], ['open']]);

  const held = holdEvents(system);
  await copyObject(system, file.path, 'late/b.txt');
  const [create] = held.end();
  await system.deleteObject(file.path);
  expect(await state()).toEqual([[], []]);
  await held.deliver(create);
  expect(await state()).toEqual([['late/b.txt'], ['open']]);

  await system.api.files.delete({ params: { id: file.id } });
  expect(await state()).toEqual([[], []]);
  await system.api.trash.restore({ params: { id: file.id }, body: {} });
  expect(await state()).toEqual([['late/b.txt'], ['open']]);
});
