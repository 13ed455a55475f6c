import { expect, test } from 'vitest';
import { deniedAmong } from './support/iam.ts';
import { runSlice } from './support/slice.ts';
import { useSystem } from './support/system.ts';
import { policiesOf, synthesizedTemplate } from './support/template.ts';

const system = useSystem();

test('a file is uploaded, gets values, triggers an automation and is found', () => runSlice(system));

test.each([
  ['relay', 'events:PutEvents'],
  ['ingest', 's3:GetObject'],
  ['api', 'lambda:InvokeFunction'],
  ['dispatch', 'sqs:SendMessage'],
  ['run', 'dynamodb:PutItem'],
])('the check of roles notices when %s loses %s', async (name, action) => {
  const template = synthesizedTemplate();
  const needs = [...system.needs].filter((need) => need.startsWith(`${name} `));
  expect(await deniedAmong(template, needs)).toEqual([]);

  for (const policy of policiesOf(template, name)) {
    const reduced = policy.Statement.map((statement) => ({
      ...statement,
      Action: [statement.Action].flat().filter((one) => one !== action),
    }));
    policy.Statement = reduced.filter(({ Action }) => Action.length > 0);
  }
  const denied = await deniedAmong(template, needs);
  expect(denied).not.toEqual([]);
  for (const line of denied) expect(line).toMatch(new RegExp(`^${name} ${action} .*ImplicitlyDenied$`));
});
