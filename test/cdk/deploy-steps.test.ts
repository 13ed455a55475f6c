import { exec } from 'node:child_process';
import { mkdirSync, readdirSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { text } from 'node:stream/consumers';
import { promisify } from 'node:util';
import { compileFunction } from 'node:vm';
import { S3 } from '@aws-sdk/client-s3';
import { App, Stack } from 'aws-cdk-lib';
import { Template } from 'aws-cdk-lib/assertions';
import { Bucket } from 'aws-cdk-lib/aws-s3';
import { afterAll, expect, onTestFinished, test } from 'vitest';
import { Sweeper } from '../../cdk/sweeper.ts';
import { createHandler } from '../../lambdas/api.ts';
import { listen } from '../../local/cloud/http.ts';
import { ownerServices } from '../../local/owner-services.ts';
import { refusal } from '../support/driver.ts';
import { System, useSystem } from '../support/system.ts';
import { resolve, synthesizedTemplate } from '../support/template.ts';
import { findTool } from '../support/tools.ts';

const quiet = { POWERTOOLS_LOG_LEVEL: 'SILENT' };
const system = useSystem({ variables: { ...quiet, FIELDSTONE_DECLARED_SHARES: 'table' } });

const answers = [];
const cloudFormation = await listen(0, async (request, response) => {
  answers.push(JSON.parse(await text(request)));
  response.end();
});
afterAll(() => cloudFormation.close());

/** Plays CloudFormation for a custom resource, and returns the answer that it gets. */
async function deploy(invoke, RequestType, ResourceProperties) {
  await invoke({ RequestType, ResponseURL: cloudFormation.url, ResourceProperties });
  return answers.pop();
}

const configureOf =
  ({ cloud }) =>
  (event) =>
    cloud.runtime.invoke('configure', JSON.stringify(event));

async function deployItems(target, items, type = 'Create') {
  const [{ data }, Key] = [target.services(), 'expiring/config.json'];
  await data.put(Key, JSON.stringify({ items, prune: [] }));
  return deploy(configureOf(target), type, { Bucket: data.name, Key });
}

async function startSystem(options) {
  const started = await new System().start(options);
  onTestFinished(() => started.stop());
  return started;
}

test('a configuration connects the declared shares that it names, or nothing if it is invalid', async () => {
  const s3 = new S3({ ...system.awsSettings, forcePathStyle: true });
  await s3.createBucket({ Bucket: 'archive' });
  await s3.putObject({ Bucket: 'archive', Key: '7/old.txt', Body: 'old' });
  const declared = [...Array(50).keys()].map((n) => ({
    key: `s${n}`,
    bucket: 'archive',
    prefix: `${n}/`,
    readOnly: true,
  }));
  expect(await deploy(configureOf(system), 'Create', { Shares: JSON.stringify(declared) })).toMatchObject({
    Status: 'SUCCESS',
  });
  const grant = (subject) => ({
    ...{ collection: 'grants', key: `s7::${subject}` },
    value: { share: 's7', path: '', subject, access: 'read' },
  });
  const connected = async () => (await system.api.shares.list()).items.map(({ key }) => key);

  expect(await deployItems(system, [grant('group:nobody')])).toMatchObject({ Status: 'FAILED' });
  expect(await connected()).toEqual(['files']);
  expect(await deployItems(system, [grant('everyone')])).toMatchObject({ Status: 'SUCCESS' });
  expect(await connected()).toEqual(['files', 's7']);
  await system.settle();
  expect((await system.searchAll({ share: 's7' })).map(({ path }) => path)).toEqual(['old.txt']);

  expect(await system.api.shares.put({ params: { key: 's49' }, body: {} })).toMatchObject({ prefix: '49/' });
  const outside = system.api.shares.put({
    params: { key: 'other' },
    body: { bucket: 'archive', prefix: '50/' },
  });
  expect(await refusal(outside)).toMatchObject({ code: 'not_declared' });
  await system.settle();
  // The template that the calls are checked against declares no share.
  for (const need of system.needs) if (need.includes(':::archive')) system.needs.delete(need);
});

test('an extension whose start throws fails the deploy at once, and lets it roll back', async () => {
  const module = join(system.folder, 'broken.ts');
  const start = "start() { if (globalThis.ledgerIsDown) throw new Error('The ledger is down.'); }";
  writeFileSync(module, `export default { name: 'broken', ${start} };`);
  const broken = await startSystem({ extensions: [module], variables: quiet });
  globalThis.ledgerIsDown = true;
  onTestFinished(() => void delete globalThis.ledgerIsDown);
  expect(await deployItems(broken, [])).toMatchObject({ Status: 'FAILED', Reason: 'The ledger is down.' });
  expect(await deployItems(broken, [], 'Delete')).toMatchObject({ Status: 'SUCCESS' });
});

test.each([
  ['Delete', 'ROLLBACK_IN_PROGRESS', 0],
  ['Delete', 'DELETE_IN_PROGRESS', 2],
  ['Delete', 'UPDATE_ROLLBACK_COMPLETE_CLEANUP_IN_PROGRESS', 2],
  ['Delete', 'UPDATE_COMPLETE_CLEANUP_IN_PROGRESS', 2],
  ['Create', 'ROLLBACK_IN_PROGRESS', 2],
])("the sweeper's %s during %s leaves %i versions", async (type, StackStatus, left) => {
  const stack = new Stack(new App());
  new Sweeper(stack, 'Sweeper', { bucket: Bucket.fromBucketName(stack, 'Data', 'data'), logRetention: 1 });
  const [{ Properties }] = Object.values(Template.fromStack(stack).findResources('AWS::Lambda::Function'));
  const s3 = new S3({ ...system.awsSettings, forcePathStyle: true });
  // Only CloudFormation knows a stack's status, and the local cloud has no stacks.
  const stacks = { describeStacks: async () => ({ Stacks: [{ StackStatus }] }) };
  const constructing = (instance) => new Proxy(Object, { construct: () => instance });
  const exported = {};
  const sdk = () => ({ S3: constructing(s3), CloudFormation: constructing(stacks) });
  compileFunction(Properties.Code.ZipFile, ['require', 'exports'])(sdk, exported);

  const bucket = { Bucket: `${type}-${StackStatus}`.toLowerCase().replaceAll('_', '-') };
  await s3.createBucket(bucket);
  for (const Body of ['one', 'two']) await s3.putObject({ ...bucket, Key: 'blobs/a', Body });
  expect(await deploy(exported.handler, type, bucket)).toMatchObject({ Status: 'SUCCESS' });
  expect((await s3.listObjectVersions(bucket)).Versions ?? []).toHaveLength(left);
});

const aws = findTool('aws');

test.skipIf(!aws)(
  'AdminTokenCommand prints a token, leaves no file, and has nothing that only sh reads',
  async () => {
    const template = synthesizedTemplate();
    const command = resolve(template, template.Outputs.AdminTokenCommand.Value);
    expect(command).toMatch(/^node -e "[^"$%`!\\]+"$/);
    expect(command).not.toContain('/dev/');

    const { s3 } = system.connection;
    const [bin, scratch] = ['bin', 'scratch'].map((name) => join(system.folder, name));
    for (const folder of [bin, scratch]) mkdirSync(folder);
    writeFileSync(join(bin, 'aws'), `#!/bin/sh\nexec ${aws} --endpoint-url ${s3.endpoint} "$@"\n`, {
      mode: 0o755,
    });
    const env = {
      ...{ PATH: `${bin}:${dirname(process.execPath)}:/usr/bin:/bin`, HOME: bin, TMPDIR: scratch },
      ...{ AWS_ACCESS_KEY_ID: s3.accessKeyId, AWS_SECRET_ACCESS_KEY: s3.secretAccessKey },
      AWS_EC2_METADATA_DISABLED: 'true',
    };
    const { token } = JSON.parse((await promisify(exec)(command, { env })).stdout);
    expect(await system.clientFor(token).users.me()).toMatchObject({ admin: true });
    expect(readdirSync(scratch)).toEqual([]);
  },
);

test('behind a web ACL, the API takes only what CloudFront has passed on, and answers a preflight', async () => {
  const api = createHandler(ownerServices('api', system.connection, { FIELDSTONE_ORIGIN_SECRET: 'hush' }));
  const statusOf = async (method, headers) => {
    const event = { rawPath: '/v1/auth', rawQueryString: '', headers, requestContext: { http: { method } } };
    return (await api(event, { awsRequestId: 'id' })).statusCode;
  };
  expect(await statusOf('GET', {})).toBe(403);
  expect(await statusOf('GET', { 'x-fieldstone-origin': 'guess' })).toBe(403);
  expect(await statusOf('GET', { 'x-fieldstone-origin': 'hush' })).toBe(200);
  expect(
    await statusOf('OPTIONS', { 'x-fieldstone-origin': 'hush', 'access-control-request-method': 'GET' }),
  ).toBe(204);
});
