import { expect, test } from 'vitest';
import { useTerminal } from '../support/cli.ts';
import { useSystem } from '../support/system.ts';

const system = useSystem();
const terminal = useTerminal();
const run = (...args) => terminal.run(system, args);

test('search is broad, shows the passage and says what it corrected, unless it is told to be exact', async () => {
  await system.api.system.updateSettings({ body: { readAllText: true } });
  await system.putObject('a letter.txt', 'Your parcel from Coolblue is here.');
  await system.putObject('MyCoolblue.txt', 'Nothing');
  await system.settle();

  const { out, err } = await run('search', 'coolbleu');
  expect(err).toContain('Nothing matches "coolbleu". These files match "coolblue".');
  expect(out).toMatch(/MyCoolblue.txt.*\na letter.txt[\s\S]*a letter.txt +Your parcel from Coolblue is here/);
  expect((await run('search', 'coolblue', '--exact')).out).toContain('0 of 0 files');
  expect((await run('export', 'coolblue')).out).toContain('a letter.txt');
});
