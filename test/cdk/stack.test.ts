import { rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { CfnResource, Stack, Validations } from 'aws-cdk-lib';
import { Key } from 'aws-cdk-lib/aws-kms';
import { Bucket } from 'aws-cdk-lib/aws-s3';
import { Topic } from 'aws-cdk-lib/aws-sns';
import { AwsSolutionsChecks } from 'cdk-nag';
import { describe, expect, onTestFinished, test, vi } from 'vitest';
import { functionNames, queueNames } from '../../shared/app.ts';
import { deployedLength } from '../support/deployed-length.ts';
import { makeStack } from '../support/synth.ts';
import { temporaryFolder } from '../support/system.ts';
import { functionIn, policiesOf, resolve, synthesizedTemplate } from '../support/template.ts';

const template = synthesizedTemplate();

function ofType(type) {
  return Object.values(template.Resources).filter(({ Type }) => Type === type);
}

/** Synthesizes under CloudFormation's rules and cdk-nag's, and answers every finding. */
async function findings(alter = (_stack) => {}, propsIn = undefined) {
  const outdir = temporaryFolder();
  onTestFinished(() => rmSync(outdir, { recursive: true }));
  const { app, stack } = makeStack({ outdir, propsIn });
  Validations.of(app).addPlugins(new AwsSolutionsChecks(app));
  alter(stack);
  const quiet = vi.spyOn(console, 'error').mockImplementation(() => {});
  let failed = false;
  try {
    app.synth();
  } catch {
    failed = true;
  }
  quiet.mockRestore();
  const { default: report } = await import(`${outdir}/validation-report.json`, { with: { type: 'json' } });
  const rules = report.pluginReports.flatMap(({ violations }) =>
    violations.map(
      ({ ruleName, violatingConstructs }) =>
        `${ruleName} ${violatingConstructs.map(({ constructPath }) => constructPath)}`,
    ),
  );
  return { failed, rules };
}

describe('validation', () => {
  test('the stack has no finding', async () => {
    expect(await findings()).toEqual({ failed: false, rules: [] });
  });

  test('nor has one with a key, an issuer, a topic, extensions and configuration of its own', async () => {
    const folder = temporaryFolder();
    onTestFinished(() => rmSync(folder, { recursive: true }));
    writeFileSync(join(folder, 'groups.json'), '[{ "key": "sales", "name": "Sales" }]');
    const propsIn = (app) => {
      const outside = new Stack(app, 'Outside');
      return {
        encryptionKey: new Key(outside, 'Key', { enableKeyRotation: true }),
        alarmTopic: Topic.fromTopicArn(outside, 'Topic', 'arn:aws:sns:us-east-1:111111111111:alarms'),
        issuer: { issuer: 'https://id.example.com', clientId: 'console' },
        extensions: { modules: ['examples/extension.ts'], variables: { ERP_URL: 'https://erp.example.com' } },
        configuration: { folder, prune: true },
        mailFrom: 'files@example.com',
      };
    };
    expect(await findings(undefined, propsIn)).toEqual({ failed: false, rules: [] });
  });

  test('an invalid property and an unsafe bucket both fail the synthesis', async () => {
    const { failed, rules } = await findings((stack) => {
      new CfnResource(stack, 'Invalid', { type: 'AWS::SNS::Topic', properties: { NoSuchProperty: 1 } });
      new Bucket(Stack.of(stack), 'Unsafe');
    });
    expect(failed).toBe(true);
    expect(rules.some((rule) => !rule.startsWith('AwsSolutions') && rule.includes('Invalid'))).toBe(true);
    expect(rules.some((rule) => rule.startsWith('AwsSolutions-S10'))).toBe(true);
  });
});

describe('stored data', () => {
  test('keeps the logical ids under which deployments hold it', () => {
    expect(Object.keys(template.Resources)).toEqual(
      expect.arrayContaining([
        'FieldstoneStorageFilesTableD3DA013E',
        'FieldstoneStorageStateTableC190B632',
        'FieldstoneStorageFilesBucketD2D11C6A',
        'FieldstoneStorageDataBucketCF498156',
        'FieldstoneMessagingBusBFDDEE39',
        'FieldstoneMessagingIngestQueueB5F689FF',
        'FieldstoneMessagingDispatchQueue244B3F55',
        'FieldstoneMessagingRunQueue5A4388C7',
        'FieldstoneMessagingJobsQueue111C8631',
      ]),
    );
  });

  test('tables are retained and can be restored to a point in time', () => {
    const tables = ofType('AWS::DynamoDB::Table');
    expect(tables).toHaveLength(2);
    for (const table of tables) {
      expect(table).toMatchObject({
        DeletionPolicy: 'RetainExceptOnCreate',
        UpdateReplacePolicy: 'Retain',
        Properties: {
          BillingMode: 'PAY_PER_REQUEST',
          PointInTimeRecoverySpecification: { PointInTimeRecoveryEnabled: true },
        },
      });
    }
  });

  test.each(['FieldstoneStorageFilesBucketD2D11C6A', 'FieldstoneStorageDataBucketCF498156'])(
    '%s is retained, private, encrypted and versioned',
    (id) => {
      expect(template.Resources[id]).toMatchObject({
        DeletionPolicy: 'RetainExceptOnCreate',
        UpdateReplacePolicy: 'Retain',
        Properties: {
          PublicAccessBlockConfiguration: {
            BlockPublicAcls: true,
            BlockPublicPolicy: true,
            RestrictPublicBuckets: true,
          },
          BucketEncryption: {
            ServerSideEncryptionConfiguration: [
              { ServerSideEncryptionByDefault: { SSEAlgorithm: 'AES256' } },
            ],
          },
          VersioningConfiguration: { Status: 'Enabled' },
        },
      });
    },
  );

  test("the share's bucket sends its events, and never expires a version", () => {
    const { Properties } = template.Resources.FieldstoneStorageFilesBucketD2D11C6A;
    expect(Properties.NotificationConfiguration).toEqual({
      EventBridgeConfiguration: { EventBridgeEnabled: true },
    });
    expect(JSON.stringify(Properties.LifecycleConfiguration)).not.toMatch(
      /NoncurrentVersionExpiration|ExpirationInDays/,
    );
  });
});

describe.each(functionNames)('the %s function', (name) => {
  const { Properties } = functionIn(template, name);

  test('can be deployed to a new account', () => {
    expect(Properties.Runtime).toBe('nodejs24.x');
    expect(Properties.MemorySize).toBeLessThanOrEqual(3008);
    expect(Properties.ReservedConcurrentExecutions).toBeUndefined();
    expect(deployedLength(template, Properties.Environment.Variables)).toBeLessThan(4096);
  });

  test('has logs that expire, and no action with a wildcard', () => {
    expect(template.Resources[Properties.LoggingConfig.LogGroup.Ref].Properties.RetentionInDays).toBe(30);
    const actions = policiesOf(template, name).flatMap(({ Statement }) =>
      Statement.flatMap(({ Action }) => Action),
    );
    expect(actions.filter((action) => action.includes('*'))).toEqual([]);
  });
});

test('no function may change the files table other than by a put', () => {
  const statements = functionNames
    .flatMap((name) => policiesOf(template, name))
    .flatMap(({ Statement }) => resolve(template, Statement));
  const onFiles = statements.filter(({ Resource }) =>
    [Resource].flat().some((arn) => arn.endsWith('table/fieldstone-files')),
  );
  expect(new Set(onFiles.flatMap(({ Action }) => Action))).toEqual(
    new Set(['dynamodb:GetItem', 'dynamodb:BatchGetItem', 'dynamodb:Scan', 'dynamodb:PutItem']),
  );
});

test('every queue has dead letters with an alarm, and outwaits its consumer', () => {
  const mappings = ofType('AWS::Lambda::EventSourceMapping').filter(
    ({ Properties }) => !Properties.StartingPosition,
  );
  expect(mappings).toHaveLength(queueNames.length);
  const watched = JSON.stringify(ofType('AWS::CloudWatch::Alarm'));
  for (const { Properties: mapping } of mappings) {
    const queue = template.Resources[mapping.EventSourceArn['Fn::GetAtt'][0]].Properties;
    expect(mapping.FunctionResponseTypes).toEqual(['ReportBatchItemFailures']);
    expect(queue.VisibilityTimeout).toBeGreaterThan(
      template.Resources[mapping.FunctionName.Ref].Properties.Timeout,
    );
    expect(watched).toContain(queue.RedrivePolicy.deadLetterTargetArn['Fn::GetAtt'][0]);
  }
});

test('the relay reads the whole stream, and parks in S3 what it cannot relay in 12 hours', () => {
  const [{ Properties }] = ofType('AWS::Lambda::EventSourceMapping').filter(
    ({ Properties }) => Properties.StartingPosition,
  );
  expect(resolve(template, Properties)).toMatchObject({
    StartingPosition: 'TRIM_HORIZON',
    MaximumRecordAgeInSeconds: 43_200,
    DestinationConfig: { OnFailure: { Destination: 'arn:aws:s3:::fieldstone-data' } },
  });
  expect(ofType('AWS::CloudWatch::Alarm').map(({ Properties }) => Properties.MetricName)).toContain(
    'IteratorAge',
  );
});

test('the bus is archived, and one schedule ticks each minute', () => {
  expect(ofType('AWS::Events::Archive')).toHaveLength(1);
  expect(
    ofType('AWS::Scheduler::Schedule').map(({ Properties }) => resolve(template, Properties)),
  ).toMatchObject([
    { ScheduleExpression: 'rate(1 minute)', Target: { Arn: expect.stringMatching(/fieldstone-tick$/) } },
  ]);
});

test('the snapshot is a Glue table, in a database whose name Athena takes', () => {
  const [database, table] = [...ofType('AWS::Glue::Database'), ...ofType('AWS::Glue::Table')];
  expect(database.Properties.DatabaseInput.Name).toMatch(/^[a-z][a-z0-9_]*$/);
  const { Location } = resolve(template, table.Properties.TableInput.StorageDescriptor);
  expect(Location).toMatch(/^s3:\/\/[^/]*data[^/]*\/search\/athena\/$/);
});
