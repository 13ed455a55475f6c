import { rmSync } from 'node:fs';
import { Validations } from 'aws-cdk-lib';
import { Template } from 'aws-cdk-lib/assertions';
import { AwsSolutionsChecks } from 'cdk-nag';
import { afterEach, beforeAll, describe, expect, test } from 'vitest';
import { AwsError, jsonReply } from '../../../local/cloud/protocol.ts';
import { TEXTRACT_VARIABLE } from '../../../shared/features/extraction/topology.ts';
import { deniedAmong } from '../../support/iam.ts';
import { makeStack } from '../../support/synth.ts';
import { temporaryFolder, useSystem } from '../../support/system.ts';
import { functionIn, synthesizedTemplate } from '../../support/template.ts';
import { invoicePdf, pageOf, pdfOf, ublInvoice } from './documents.ts';

const TEXTRACT = 'extract textract:AnalyzeExpense *';
const MODEL = 'amazon.nova-lite-v1:0';
const invoking = (resource) => `extract bedrock:InvokeModel arn:aws:bedrock:${resource}`;
const BEDROCK = [
  `us-east-1:000000000000:inference-profile/us.${MODEL}`,
  `us-west-2::foundation-model/${MODEL}`,
].map(invoking);

describe('with Textract', () => {
  const system = useSystem({ variables: { [TEXTRACT_VARIABLE]: 'on' } });
  const field = (type, text, confidence = 99, more = {}) => ({
    Type: { Text: type, Confidence: 99 },
    ValueDetection: { Text: text, Confidence: confidence },
    ...more,
  });

  /** Lets the stand-in check each call, and answers these documents, one for each page. */
  function answering(...documents) {
    return system.intercept({ service: 'textract' }, async (_call, proceed) => {
      await proceed();
      return jsonReply({ ExpenseDocuments: documents.splice(0, 1) });
    });
  }

  async function upload(path, content) {
    await system.putObject(path, await content);
    await system.hurry();
    return system.lookup(path);
  }

  beforeAll(() => {
    const parts = ['description', 'net'].map((key, at) => ({
      key,
      name: key,
      type: at ? 'number' : 'string',
    }));
    const fields = [
      { key: 'number', type: 'string' },
      { key: 'date', type: 'date' },
      { key: 'total', type: 'money' },
      { key: 'lines', type: 'record', multiple: true, fields: parts },
    ];
    const extract = Object.fromEntries(fields.map(({ key }) => [key, `invoice.${key}`]));
    return system.defineSchema(fields, [{ key: 'all', match: {}, fields: Object.keys(extract), extract }]);
  });

  // The default stack does not allow this call. The one below does.
  afterEach(() => {
    for (const need of system.needs) if (need.includes('textract:')) system.needs.delete(need);
  });

  test('each page goes alone, and the printed values are read by the conventions of the document', async () => {
    const items = [
      {
        LineItemExpenseFields: [
          field('ITEM', 'Ski'),
          field('PRICE', '1.200,50'),
          field('EXPENSE_ROW', 'Ski 1.200,50', 10),
        ],
      },
    ];
    const calls = answering(
      {
        SummaryFields: [field('INVOICE_RECEIPT_ID', 'N-1', 55), field('INVOICE_RECEIPT_DATE', '03/04/2026')],
        LineItemGroups: [{ LineItems: items }],
      },
      { SummaryFields: [field('TOTAL', '1.200,50', 97, { Currency: { Code: 'EUR' } })] },
    );
    const file = await upload('two-pages.pdf', pdfOf([pageOf('Regning'), pageOf('Side 2')]));
    expect(calls.seen).toBe(2);
    expect(file).toMatchObject({
      fields: {
        date: '2026-04-03',
        total: { amount: 1200.5, currency: 'EUR' },
        lines: [{ description: 'Ski', net: 1200.5 }],
      },
      origins: { total: { extractor: 'textract', confidence: 0.97 } },
      flags: [{ field: 'number', code: 'suggested' }],
    });
  });

  test('two sure readers that differ make a suggestion', async () => {
    answering({ SummaryFields: [field('INVOICE_RECEIPT_ID', 'A-1001'), field('TOTAL', '719.00')] });
    const { fields, flags } = await upload('disputed.pdf', invoicePdf());
    expect([fields, flags]).toEqual([
      { number: 'A-1001', date: '2026-03-17' },
      [{ field: 'total', code: 'suggested' }],
    ]);
  });

  test.each(['ThrottlingException', 'AccessDeniedException'])(
    '%s leaves the local reading, with a flag',
    async (name) => {
      system.intercept({ service: 'textract' }, () => Promise.reject(new AwsError(400, name, 'No.')));
      const file = await upload(`${name}.pdf`, invoicePdf({ number: `${name}-1` }));
      expect(file.fields).toMatchObject({ number: `${name}-1`, total: { amount: 119 } });
      expect(file.flags).toEqual([{ code: 'extraction_unavailable', detail: expect.stringContaining(name) }]);
    },
  );

  test('an e-invoice costs no call, and a refused page leaves the local reading', async () => {
    const calls = system.intercept({ service: 'textract' }, () =>
      Promise.reject(new AwsError(400, 'BadDocumentException', 'Unreadable.')),
    );
    await upload('exact.pdf', pdfOf([[]], { attach: { 'xrechnung.xml': ublInvoice() } }));
    expect(calls.seen).toBe(0);
    expect([(await upload('refused.pdf', invoicePdf())).fields.number, calls.seen]).toEqual(['A-1001', 1]);
  });
});

describe('the opt-ins of the construct', () => {
  const ofType = (template, type) => Object.values(template.Resources).filter(({ Type }) => Type === type);

  /** Fails on any finding of CloudFormation's rules or cdk-nag's. */
  function synthesize(props) {
    const outdir = temporaryFolder();
    const { app, stack } = makeStack({ outdir, props });
    Validations.of(app).addPlugins(new AwsSolutionsChecks(app));
    try {
      return Template.fromStack(stack).toJSON();
    } finally {
      rmSync(outdir, { recursive: true });
    }
  }

  test('are off by default', async () => {
    const template = synthesizedTemplate();
    expect(await deniedAmong(template, [TEXTRACT, ...BEDROCK])).toHaveLength(3);
    expect(JSON.stringify(template)).not.toMatch(/AWS::SES::Receipt|TEXTRACT/);
  });

  test('allow Textract and one model, and receive scanned mail under a rule set that nothing activates', async () => {
    const template = synthesize({
      textract: true,
      ask: { model: `us.${MODEL}` },
      inbox: { recipients: ['in.example.com'] },
    });
    expect(await deniedAmong(template, [TEXTRACT, ...BEDROCK])).toEqual([]);
    expect(await deniedAmong(template, [invoking('us-east-1::foundation-model/other.model')])).toHaveLength(
      1,
    );
    expect(functionIn(template, 'extract').Properties.Environment.Variables[TEXTRACT_VARIABLE]).toBe('on');

    const [rule] = ofType(template, 'AWS::SES::ReceiptRule');
    expect(rule.Properties.Rule).toMatchObject({
      Enabled: true,
      ScanEnabled: true,
      Recipients: ['in.example.com'],
      Actions: [{ S3Action: { ObjectKeyPrefix: 'mail/', TopicArn: expect.anything() } }],
    });
    expect(rule.DependsOn.map((id) => template.Resources[id].Type)).toEqual(
      expect.arrayContaining(['AWS::S3::BucketPolicy', 'AWS::SNS::TopicPolicy']),
    );
    expect(ofType(template, 'AWS::SNS::Subscription')).toMatchObject([
      { Properties: { RawMessageDelivery: true } },
    ]);
    expect(JSON.stringify(template.Resources)).not.toMatch(/SetActiveReceiptRuleSet/i);
    expect(JSON.stringify(template.Outputs.ActivateMailCommand)).toContain('set-active-receipt-rule-set');
  });

  test("add the rule to the account's own set where one is named", () => {
    const { stack } = makeStack({
      props: { inbox: { recipients: ['in.example.com'], ruleSetName: 'ours' } },
    });
    const { inbox } = stack.fieldstone;
    expect([inbox.activateCommand, inbox.node.findChild('Rule').node.defaultChild.ruleSetName]).toEqual([
      undefined,
      'ours',
    ]);
  });
});
