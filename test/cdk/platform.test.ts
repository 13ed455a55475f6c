import { rmSync } from 'node:fs';
import { Stack, Validations } from 'aws-cdk-lib';
import { Vpc } from 'aws-cdk-lib/aws-ec2';
import { Bucket } from 'aws-cdk-lib/aws-s3';
import { AwsSolutionsChecks } from 'cdk-nag';
import { beforeAll, describe, expect, test } from 'vitest';
import { Fieldstone } from '../../cdk/fieldstone.ts';
import { functionNames } from '../../shared/app.ts';
import { extensible } from '../../shared/features/extensions/topology.ts';
import { deployedLength } from '../support/deployed-length.ts';
import { deniedAmong } from '../support/iam.ts';
import { makeApp } from '../support/synth.ts';
import { temporaryFolder } from '../support/system.ts';
import { functionIn, resolve, synthesizedTemplate } from '../support/template.ts';

function declare(propsIn, outdir = undefined) {
  const app = makeApp({ outdir });
  const stack = new Stack(app, 'Fieldstone');
  new Fieldstone(stack, 'Fieldstone', propsIn(stack));
  return app;
}

/** The bare construct's template. A finding of CloudFormation's rules or of cdk-nag fails the synthesis. */
function synthesize(propsIn) {
  const outdir = temporaryFolder();
  try {
    const app = declare(propsIn, outdir);
    Validations.of(app).addPlugins(new AwsSolutionsChecks(app));
    return app.synth().getStackByName('Fieldstone').template;
  } finally {
    rmSync(outdir, { recursive: true });
  }
}

const resourcesOf = (template, type) => Object.values(template.Resources).filter(({ Type }) => Type === type);
const propertiesOf = (template, type) => resourcesOf(template, type).map(({ Properties }) => Properties);
const variablesOf = (template, name) => functionIn(template, name).Properties.Environment.Variables;
const workersOf = (template) =>
  propertiesOf(template, 'AWS::Lambda::EventSourceMapping')
    .filter(({ StartingPosition }) => !StartingPosition)
    .map(({ ScalingConfig }) => ScalingConfig.MaximumConcurrency);

describe('by default', () => {
  const template = synthesizedTemplate();

  test('each queue has few workers, and nothing with a monthly price is added', () => {
    expect(new Set(workersOf(template))).toEqual(new Set([2, 3]));
    const types = Object.values(template.Resources).map(({ Type }) => Type);
    expect(types.filter((type) => /EC2|SecretsManager|WAF|KMS/.test(type))).toEqual([]);
  });

  test('a failed first deploy keeps nothing', () => {
    expect(
      Object.values(template.Resources).filter(({ DeletionPolicy }) => DeletionPolicy === 'Retain'),
    ).toEqual([]);
  });

  test('the outputs keep their names', () => {
    const released = ['Url', 'Bucket', 'UserPool', 'Dashboard', 'Bus', 'AthenaDatabase', 'AdminTokenCommand'];
    expect(Object.keys(template.Outputs)).toEqual(expect.arrayContaining(released));
  });

  test("signing out leads to Cognito's logout, with an address that the client allows", () => {
    const { signOutUrl, clientId } = JSON.parse(
      resolve(template, variablesOf(template, 'api').FIELDSTONE_OIDC),
    );
    const [{ LogoutURLs }] = propertiesOf(template, 'AWS::Cognito::UserPoolClient');
    const { pathname, searchParams } = new URL(signOutUrl);
    expect([pathname, searchParams.get('client_id')]).toEqual(['/logout', clientId]);
    expect(searchParams.get('logout_uri')).toMatch(/^https:\/\/.*DistributionC?\w+\/$/);
    expect(LogoutURLs[0]['Fn::Join'][1].at(-1)).toBe('/');
  });

  test("mail may be sent under an identity's configuration set", async () => {
    const need = 'run ses:SendEmail arn:aws:ses:us-east-1:000000000000:configuration-set/default';
    expect(await deniedAmong(template, [need])).toEqual([]);
  });
});

describe('the small profile, with 50 shares', () => {
  const SHARES = [...Array(50).keys()];
  const bucketName = (number) => `bucket-${number}-`.padEnd(63, 'x');
  let template;
  beforeAll(() => {
    template = synthesize((stack) => ({
      profile: 'small',
      adminEmail: 'a.rather.long.address@subsidiary.example.com',
      mailFrom: 'files@subsidiary.example.com',
      inbox: { recipients: ['example.com'] },
      shares: Object.fromEntries(
        SHARES.map((number) => {
          const bucket =
            number % 2 ? Bucket.fromBucketName(stack, `B${number}`, bucketName(number)) : undefined;
          return [`share-${number}`, { bucket, prefix: 'departments/legal/', readOnly: number % 5 === 0 }];
        }),
      ),
    }));
  });

  test('no function asks for more than 512 MB', () => {
    const sizes = propertiesOf(template, 'AWS::Lambda::Function').map(({ MemorySize = 128 }) => MemorySize);
    expect(Math.max(...sizes)).toBe(512);
  });

  test.each([
    ['AWS::Lambda::Function', ({ Environment }) => Environment?.Variables ?? {}, 4096],
    ['AWS::Events::Rule', ({ EventPattern }) => EventPattern, 2048],
    ['AWS::IAM::Policy', ({ PolicyDocument }) => PolicyDocument, 10_240],
    ['AWS::IAM::ManagedPolicy', ({ PolicyDocument }) => PolicyDocument, 6144],
  ])("each %s is within AWS's limit on size", (type, partOf, limit) => {
    const lengths = propertiesOf(template, type).map((properties) =>
      deployedLength(template, partOf(properties)),
    );
    expect(lengths).not.toEqual([]);
    expect(Math.max(...lengths)).toBeLessThan(limit);
  });

  test('the stack and its roles are within the limits on number', () => {
    expect(Object.keys(template.Resources).length).toBeLessThanOrEqual(500);
    expect(JSON.stringify(template, null, 1).length).toBeLessThan(1_000_000);
    for (const { ManagedPolicyArns = [] } of propertiesOf(template, 'AWS::IAM::Role'))
      expect(ManagedPolicyArns.length).toBeLessThanOrEqual(10);
  });

  test('every share is declared, sends its events, and gives the rights that it should', async () => {
    const [{ Shares }] = propertiesOf(template, 'Custom::FieldstoneShares');
    expect(JSON.parse(resolve(template, Shares))).toHaveLength(50);
    const watched = propertiesOf(template, 'AWS::Events::Rule').flatMap(
      ({ EventPattern }) => EventPattern.detail?.bucket?.name ?? [],
    );
    expect(watched).toHaveLength(51);
    const put = (number) => `ingest s3:PutObject arn:aws:s3:::${bucketName(number)}/departments/legal/a`;
    expect(await deniedAmong(template, [1, 45, 49].map(put))).toEqual([`${put(45)}: ImplicitlyDenied`]);
  });

  test('the alarms are mailed to the admin, who may have an account already', () => {
    const [subscription] = propertiesOf(template, 'AWS::SNS::Subscription').filter(
      ({ Protocol }) => Protocol === 'email',
    );
    expect(subscription.Endpoint).toMatch(/^a.rather/);
    for (const { AlarmActions } of propertiesOf(template, 'AWS::CloudWatch::Alarm'))
      expect(AlarmActions).toEqual([subscription.TopicArn]);
    const [{ Create }] = propertiesOf(template, 'Custom::FieldstoneInvitation');
    expect(JSON.parse(resolve(template, Create)).ignoreErrorCodesMatching).toBe('UsernameExistsException');
  });

  test('the bare construct has outputs, and what writes during a deploy is swept up after', () => {
    expect(Object.keys(template.Outputs).join()).toMatch(
      /FieldstoneOutputsUrl.*FieldstoneOutputsAdminTokenCommand/,
    );
    expect(resourcesOf(template, 'AWS::SES::ReceiptRule')[0].DependsOn.join()).toContain('Sweeper');
  });
});

describe("a platform team's settings", () => {
  let template;
  beforeAll(() => {
    template = synthesize((stack) => ({
      concurrency: 1000,
      functions: { api: { memoryMb: 2048, reservedConcurrency: 200 }, jobs: { workers: 20 } },
      ...{ deletionProtection: true, requireMfa: true, tracing: true },
      api: { throttle: { rateLimit: 100, burstLimit: 200 }, corsOrigins: ['https://intranet.example.com'] },
      clickHouse: { url: 'https://search.example.com:8443', passwordParameter: '/search/password' },
      webAclArn: 'arn:aws:wafv2:us-east-1:111111111111:global/webacl/files/1',
      network: {
        vpc: Vpc.fromVpcAttributes(stack, 'Vpc', {
          ...{
            vpcId: 'vpc-0123abcd',
            availabilityZones: ['us-east-1a'],
            privateSubnetIds: ['subnet-0123abcd'],
          },
          privateSubnetRouteTableIds: ['rtb-0123abcd'],
        }),
      },
      extensions: {
        modules: ['examples/extension.ts'],
        grant: (to) => Bucket.fromBucketName(to, 'Ledger', 'ledger').grantRead(to),
      },
    }));
  });

  test.each(functionNames)('hold for the %s function', async (name) => {
    expect(functionIn(template, name).Properties).toMatchObject({
      VpcConfig: { SubnetIds: ['subnet-0123abcd'] },
      TracingConfig: { Mode: 'Active' },
    });
    const denied = await deniedAmong(template, [`${name} s3:GetObject arn:aws:s3:::ledger/a`]);
    expect(denied).toHaveLength(extensible.includes(name) ? 0 : 1);
  });

  test("name ClickHouse, and let one function read its password's parameter", async () => {
    for (const name of ['tick', 'snapshot'])
      expect(JSON.parse(variablesOf(template, name).FIELDSTONE_CLICKHOUSE)).toMatchObject({
        url: 'https://search.example.com:8443',
        username: 'default',
      });
    const reading = (name) =>
      `${name} ssm:GetParameter arn:aws:ssm:us-east-1:000000000000:parameter/search/password`;
    expect(await deniedAmong(template, [reading('snapshot')])).toEqual([]);
    expect(await deniedAmong(template, ['search', 'api', 'run'].map(reading))).toHaveLength(3);
  });

  test('size functions and queues', () => {
    expect(functionIn(template, 'api').Properties).toMatchObject({
      MemorySize: 2048,
      ReservedConcurrentExecutions: 200,
    });
    expect(variablesOf(template, 'jobs').FIELDSTONE_WORKERS).toBe('20');
    expect(Math.min(...workersOf(template))).toBe(20);
    expect(workersOf(template).reduce((sum, workers) => sum + workers)).toBeLessThanOrEqual(500);
  });

  test('guard the tables, the user pool and the API', () => {
    for (const table of resourcesOf(template, 'AWS::DynamoDB::Table'))
      expect(table).toMatchObject({
        DeletionPolicy: 'Retain',
        Properties: { DeletionProtectionEnabled: true },
      });
    expect(propertiesOf(template, 'AWS::Cognito::UserPool')).toMatchObject([
      { DeletionProtection: 'ACTIVE', MfaConfiguration: 'ON' },
    ]);
    expect(propertiesOf(template, 'AWS::ApiGatewayV2::Stage')).toMatchObject([
      { DefaultRouteSettings: { ThrottlingRateLimit: 100, ThrottlingBurstLimit: 200 } },
    ]);
    expect(propertiesOf(template, 'AWS::ApiGatewayV2::Api')).toMatchObject([
      { CorsConfiguration: { AllowOrigins: ['https://intranet.example.com'] } },
    ]);
    const [{ DistributionConfig }] = propertiesOf(template, 'AWS::CloudFront::Distribution');
    expect(DistributionConfig.WebACLId).toMatch(/webacl\/files/);
    expect(DistributionConfig.Origins.flatMap(({ OriginCustomHeaders = [] }) => OriginCustomHeaders)).toEqual(
      [
        {
          HeaderName: 'x-fieldstone-origin',
          HeaderValue: variablesOf(template, 'api').FIELDSTONE_ORIGIN_SECRET,
        },
      ],
    );
  });
});

test('a new stack adopts what the output Existing of an old one names', async () => {
  const old = synthesizedTemplate();
  const existing = JSON.parse(resolve(old, old.Outputs.Existing.Value));
  const template = synthesize(() => ({
    existing: { ...existing, userPool: 'us-east-1_abcDEF123', stateTable: 'restored' },
  }));

  const stateful = Object.values(template.Resources).filter(
    ({ UpdateReplacePolicy }) => UpdateReplacePolicy === 'Retain',
  );
  expect(stateful).toEqual([]);
  expect(variablesOf(template, 'api')).toMatchObject({
    FIELDSTONE_FILES_TABLE: 'fieldstone-files',
    FIELDSTONE_STATE_TABLE: 'restored',
    FIELDSTONE_DATA_BUCKET: 'fieldstone-data',
    FIELDSTONE_STORE_SECRETS: '/fieldstone/fieldstone-state',
  });
  expect(propertiesOf(template, 'AWS::Cognito::UserPoolClient')).toMatchObject([
    { UserPoolId: 'us-east-1_abcDEF123' },
  ]);
  const needs = [
    'api dynamodb:PutItem arn:aws:dynamodb:us-east-1:000000000000:table/restored',
    'api s3:PutObject arn:aws:s3:::fieldstone-files/a',
    'run ssm:GetParameter arn:aws:ssm:us-east-1:000000000000:parameter/fieldstone/fieldstone-state/a',
    `relay dynamodb:GetRecords ${existing.filesTableStream}`,
  ];
  expect(await deniedAmong(template, needs)).toEqual([]);
});

test.each([
  [{ profile: 'tiny' }, 'There is no profile "tiny"'],
  [{ concurrency: Number.NaN }, 'concurrency takes a whole number of at least 10'],
  [{ functions: { serch: {} } }, 'There is no function "serch"'],
  [{ functions: { api: { workers: 5 } } }, 'has no queue'],
  [{ functions: { run: { workers: 1 } } }, 'from 2 to 1000'],
  [
    { functions: { run: { workers: 9, reservedConcurrency: 4 } } },
    'reservedConcurrency takes a whole number of at least 9',
  ],
  [{ existing: { stateTable: 'restored' } }, 'The two tables belong together'],
  [{ existing: { stateTable: 'state', filesTableStream: 'files' } }, "the ARN of a table's stream"],
  [{ existing: { filesTable: 'files' } }, 'existing has no "filesTable"'],
  [{ api: { corsOrigins: ['https://example.com/'] } }, 'with no path'],
  [
    { requireMfa: true, issuer: { issuer: 'https://id.example.com', clientId: 'a' } },
    'Set it at your provider',
  ],
])('%j is refused', (props, reason) => {
  expect(() => declare(() => props)).toThrow(reason);
});
