import { expect, test } from 'vitest';
import { approving } from '../support/approvals.ts';
import { useTerminal } from '../support/cli.ts';
import { useSystem } from '../support/system.ts';

const system = useSystem();
const terminal = useTerminal();
const { ask } = approving(system);
const json = (...args) => terminal.json(system, ...args);

test('an approval is listed, reassigned and decided, and a comment is added', async () => {
  await system.addUser('ann');
  const { id } = await ask(await system.addFile('a.txt'), { assignees: ['user:ann'], allowSelf: true });
  expect((await terminal.run(system, ['approvals'])).out).toMatch(new RegExp(`${id} +a.txt +open +user:ann`));
  await json('reassign', id, 'user:admin');
  expect(await json('decide', id, 'reject', '--comment', 'No')).toMatchObject({
    status: 'rejected',
    decisions: [{ by: 'admin', comment: 'No' }],
  });
  await json('comments', 'a.txt', '--add', 'Ask @ann');
  expect(await json('comments', 'a.txt')).toMatchObject([{ text: 'Ask @ann', mentions: ['ann'] }]);
});
