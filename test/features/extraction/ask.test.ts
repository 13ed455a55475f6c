import { afterEach, beforeAll, describe, expect, test } from 'vitest';
import { AwsError, jsonReply } from '../../../local/cloud/protocol.ts';
import { ASK_VARIABLES } from '../../../shared/features/extraction/ask/settings.ts';
import { makeStack } from '../../support/synth.ts';
import { useSystem } from '../../support/system.ts';
import { pageOf, pdfOf } from './documents.ts';
import { defineExtracted, suggestedOn, uploadPrinted } from './workspace.ts';

const FIELDS = {
  party: ['string', 'ask', { name: 'Other party', description: 'Who signs besides us.' }],
  ends: ['date', 'ask'],
  fee: ['money', 'ask', { currency: 'EUR' }],
  renews: ['boolean', 'ask'],
  kind: ['select', 'ask', { options: [{ key: 'l', label: 'Lease' }, 'Sale'] }],
};
const LEASE =
  'Lease between us and Quay Holdings\nIt ends on 31 May 2027, and renews itself.\nThe fee is Rs 900 a month.';

describe('with a model', () => {
  const variables = {
    [ASK_VARIABLES.model]: 'us.amazon.nova-lite-v1:0',
    [ASK_VARIABLES.maxPages]: '2',
    [ASK_VARIABLES.maxCallsPerMonth]: '5',
  };
  const system = useSystem({ variables });
  beforeAll(() => defineExtracted(system, FIELDS));

  // The default stack does not allow this call. textract.test.ts checks the one that does.
  afterEach(() => {
    for (const need of system.needs) if (need.includes('bedrock:')) system.needs.delete(need);
  });

  /** Lets the stand-in check each call, and gives the tool this input. Returns the requests. */
  function answering(input, refuse = (_request) => undefined) {
    const requests = [];
    system.intercept({ service: 'bedrock' }, async (call, proceed) => {
      requests.push(call.input);
      await proceed();
      const error = refuse(call.input);
      if (error) throw error;
      const content = [{ text: 'Here it is.' }, { toolUse: { toolUseId: 't', name: 'answer', input } }];
      return jsonReply({ output: { message: { role: 'assistant', content } }, stopReason: 'tool_use' });
    });
    return requests;
  }

  test('answers with a true quote are written, and the same question is not paid for twice', async () => {
    const requests = answering({
      party: { value: 'Quay Holdings', quote: 'us and  QUAY Holdings' },
      ends: { value: '2027-05-31', quote: 'ends on 31 May 2027' },
      fee: { value: { amount: 900 }, quote: 'Rs 900 a month' },
      renews: { value: true, quote: 'renews itself' },
      kind: { value: 'Lease', quote: 'Lease between' },
      unasked: { value: 'x', quote: 'Lease' },
    });
    const file = await uploadPrinted(system, 'a.pdf', LEASE);
    expect(file.fields).toEqual({
      party: 'Quay Holdings',
      ends: '2027-05-31',
      fee: { amount: 900, currency: 'INR' },
      renews: true,
      kind: 'l',
    });
    expect(file.origins.ends).toMatchObject({
      extractor: 'ask',
      text: 'ends on 31 May 2027',
      box: { page: 1 },
    });

    await system.api.extraction.extract({ params: { id: file.id }, wait: 25 });
    const [{ messages, toolConfig }, second] = requests;
    expect([second, messages, toolConfig.tools.length]).toEqual([
      undefined,
      [{ role: 'user', content: [{ text: LEASE }] }],
      1,
    ]);
    expect(toolConfig.tools[0].toolSpec.inputSchema.json.properties.party.description).toBe(
      'Other party: Who signs besides us.',
    );
  });

  test('an invented quote, or a value that its quote contradicts, is suggested, and a bad value is flagged', async () => {
    answering({
      party: { value: 'Dock Ltd', quote: 'us and Dock Ltd' },
      ends: { value: '2028-05-31', quote: 'ends on 31 May 2027' },
      renews: { value: true, quote: '' },
      kind: { value: 'Gift', quote: 'Lease between' },
    });
    const file = await uploadPrinted(system, 'b.pdf', LEASE);
    expect([file.fields, await suggestedOn(system, file)]).toEqual([
      {},
      { party: 'Dock Ltd', ends: '2028-05-31', renews: true },
    ]);
    expect(file.flags).toContainEqual(
      expect.objectContaining({ field: 'kind', code: 'extraction_unusable' }),
    );
  });

  test('only the allowed pages are sent, also to a model that cannot be made to use a tool', async () => {
    const unsupported = new AwsError(
      400,
      'ValidationException',
      "This model doesn't support the toolConfig.toolChoice.tool field.",
    );
    const requests = answering(
      { party: { value: 'Three', quote: 'Three' } },
      ({ toolConfig }) => toolConfig.toolChoice && unsupported,
    );
    await system.putObject('c.pdf', await pdfOf(['One', 'Two', 'Three'].map(pageOf)));
    await system.settle();
    expect([(await system.lookup('c.pdf')).fields, requests[1].messages[0].content]).toEqual([
      { party: 'Three' },
      [{ text: 'One\nThree' }],
    ]);
  });

  test('a refusal is flagged with its cause', async () => {
    answering({}, () => new AwsError(403, 'AccessDeniedException', 'No access to the model.'));
    expect((await uploadPrinted(system, 'd.pdf', LEASE)).flags).toEqual([
      { code: 'extraction_unavailable', detail: expect.stringContaining('No access to the model.') },
    ]);
  });

  test("no call is made past the month's cap", async () => {
    const requests = answering({});
    const details = [];
    for (let count = 0; count < 6; count++)
      details.push((await uploadPrinted(system, `cap${count}.pdf`, LEASE)).flags[0].detail);
    expect([requests.length < 6, details.at(-1)]).toEqual([
      true,
      'The model has had its 5 calls for this month.',
    ]);
  });
});

describe('without a model', () => {
  const system = useSystem();

  test('a category that asks says so on its files', async () => {
    await defineExtracted(system, FIELDS);
    expect((await uploadPrinted(system, 'a.pdf', LEASE)).flags).toEqual([
      { code: 'extraction_unavailable', detail: expect.stringContaining('names no model') },
    ]);
  });
});

test.each([
  [{ model: 'arn:aws:bedrock:us-east-1::foundation-model/amazon.nova-lite-v1:0' }, /no ARN/],
  [{ model: 'amazon.nova-lite-v1:0', maxPages: 0 }, /ask.maxPages/],
])('the construct refuses %j', (ask, message) => {
  expect(() => makeStack({ props: { ask } })).toThrow(message);
});
