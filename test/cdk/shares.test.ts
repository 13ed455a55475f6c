import { readFileSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { App, Stack, Validations } from 'aws-cdk-lib';
import { Bucket } from 'aws-cdk-lib/aws-s3';
import { AwsSolutionsChecks } from 'cdk-nag';
import { beforeAll, expect, test } from 'vitest';
import { Fieldstone } from '../../cdk/fieldstone.ts';
import { functionNames } from '../../shared/app.ts';
import { deniedAmong } from '../support/iam.ts';
import { temporaryFolder } from '../support/system.ts';
import { functionIn, policiesOf, resolve } from '../support/template.ts';

const { context } = JSON.parse(readFileSync(new URL('../../cdk.json', import.meta.url), 'utf8'));

function declare(sharesIn, outdir = undefined) {
  const app = new App({
    outdir,
    context: { ...context, 'aws:cdk:enable-path-metadata': true, 'aws:cdk:bundling-stacks': [] },
  });
  const stack = new Stack(app, 'Fieldstone');
  new Fieldstone(stack, 'Fieldstone', {
    shares: sharesIn((name) => Bucket.fromBucketName(stack, name, name)),
  });
  return app;
}

let template;
beforeAll(() => {
  const outdir = temporaryFolder();
  const app = declare(
    (bucket) => ({
      old: { bucket: bucket('archive'), prefix: 'old/' },
      scans: { bucket: bucket('scans'), readOnly: true },
      fresh: {},
    }),
    outdir,
  );
  Validations.of(app).addPlugins(new AwsSolutionsChecks(app));
  app.synth();
  template = JSON.parse(readFileSync(join(outdir, 'Fieldstone.template.json'), 'utf8'));
  rmSync(outdir, { recursive: true });
});

function ofType(type) {
  return Object.values(template.Resources).filter(({ Type }) => Type === type);
}

test.each(functionNames)('the %s function may do in a share what it may in the bucket "files"', (name) => {
  const statements = policiesOf(template, name).flatMap(({ Statement }) => resolve(template, Statement));
  const actionsOn = (arn) =>
    new Set(
      statements
        .filter(({ Resource }) => [Resource].flat().includes(`arn:aws:s3:::${arn}`))
        .flatMap(({ Action }) => Action),
    );
  expect(actionsOn('archive')).toEqual(actionsOn('fieldstone-files'));
  expect(actionsOn('archive/old/*')).toEqual(actionsOn('fieldstone-files/*'));
});

test('nothing is allowed outside a prefix, and no change in a read-only share', async () => {
  const allowed = ['s3:PutObject arn:aws:s3:::archive/old/a', 's3:GetObject arn:aws:s3:::scans/a'];
  const denied = [
    's3:GetObject arn:aws:s3:::archive/older/a',
    ...['PutObject', 'DeleteObject', 'PutObjectTagging'].map((action) => `s3:${action} arn:aws:s3:::scans/a`),
  ];
  const answers = await deniedAmong(
    template,
    [...allowed, ...denied].map((need) => `api ${need}`),
  );
  expect(answers).toEqual(denied.map((need) => `api ${need}: ImplicitlyDenied`));
});

test("an existing bucket's notifications are added to and not replaced, and a new bucket is kept", () => {
  expect(ofType('Custom::S3BucketNotifications').map(({ Properties }) => Properties)).toMatchObject(
    ['archive', 'scans'].map((BucketName) => ({
      BucketName,
      Managed: false,
      NotificationConfiguration: { EventBridgeConfiguration: {} },
    })),
  );
  const [id, fresh] = Object.entries(template.Resources).find(
    ([id, { Type }]) => /Sharefresh/.test(id) && Type === 'AWS::S3::Bucket',
  );
  expect(fresh.DeletionPolicy).toBe('RetainExceptOnCreate');
  const rule = ofType('AWS::Events::Rule').find(
    ({ Properties }) => Properties.EventPattern.source[0] === 'aws.s3',
  );
  expect(rule.Properties.EventPattern.detail.bucket.name).toEqual(
    expect.arrayContaining(['archive', 'scans', { Ref: id }]),
  );
});

test('the API is told what is declared', () => {
  const { FIELDSTONE_DECLARED_SHARES } = resolve(
    template,
    functionIn(template, 'api').Properties.Environment.Variables,
  );
  expect(JSON.parse(FIELDSTONE_DECLARED_SHARES)).toMatchObject([
    { key: 'old', bucket: 'archive', prefix: 'old/', readOnly: false },
    { key: 'scans', readOnly: true },
    { key: 'fresh' },
  ]);
});

test('overlapping shares and prefixes that IAM would misread are refused', () => {
  const twice = (bucket) => ({ all: { bucket }, part: { bucket, prefix: 'a/' } });
  expect(() => declare((bucket) => twice(bucket('archive')))).toThrow('"part" overlaps the share "all"');
  expect(() => declare(() => ({ loose: { prefix: 'a' } }))).toThrow('ends in "/"');
  expect(() => declare(() => ({ wild: { prefix: '*/' } }))).toThrow('wildcard');
});
