import { execFile, spawn } from 'node:child_process';
import { once } from 'node:events';
import { cpSync, existsSync, mkdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { delimiter, dirname, join } from 'node:path';
import { promisify } from 'node:util';
import { afterAll, beforeAll, describe, expect, onTestFinished, test } from 'vitest';
import { ROOT } from '../../shared/tooling/layout.ts';
import { temporaryFolder } from '../support/system.ts';

const scratch = temporaryFolder();
const checkout = join(scratch, 'checkout');
afterAll(() => rmSync(scratch, { recursive: true, force: true }));

// A user's shell: the machine's own Node, and nothing that npm set for this test run.
const env = {
  ...Object.fromEntries(
    Object.entries(process.env).filter(
      ([name]) => !/^(npm_|NODE|INIT_CWD|VITEST)/.test(name) || name === 'NODE_EXTRA_CA_CERTS',
    ),
  ),
  PATH: process.env.PATH.split(delimiter)
    .filter((folder) => !folder.includes('node_modules'))
    .join(delimiter),
  XDG_CACHE_HOME: join(scratch, 'cache'),
};

async function run(cwd, command, ...args) {
  return (await promisify(execFile)(command, args, { cwd, env, maxBuffer: 1e8 })).stdout.trim();
}

// A repository with what is here now, committed or not.
beforeAll(async () => {
  const files = (await run(ROOT, 'git', 'ls-files', '--cached', '--others', '--exclude-standard')).split(
    '\n',
  );
  for (const file of files.filter((name) => existsSync(join(ROOT, name)))) {
    mkdirSync(dirname(join(checkout, file)), { recursive: true });
    cpSync(join(ROOT, file), join(checkout, file));
  }
  await run(checkout, 'git', 'init', '--quiet');
  await run(checkout, 'git', 'add', '--all');
  await run(
    checkout,
    'git',
    '-c',
    'user.name=Test',
    '-c',
    'user.email=test@example.com',
    'commit',
    '--quiet',
    '-m',
    'Test',
  );
});

const APP = `import { App, Stack } from 'aws-cdk-lib';
import { Fieldstone } from 'fieldstone/cdk';
const app = new App({ outdir: 'cdk.out' });
new Fieldstone(new Stack(app, 'Files'), 'Fieldstone', { extensions: { modules: ['node_modules/fieldstone/examples/extension.ts'] } });
app.synth();`;

const CLIENT = `import { createClient, paginate, upload } from 'fieldstone/client';
import { readFileSync } from 'node:fs';
const client = createClient(JSON.parse(readFileSync('.fieldstone/connection.json', 'utf8')));
await upload(client, { share: 'files', path: 'from/client.txt', content: new Blob(['hello']) });
for await (const { name } of paginate((cursor) => client.files.list({ query: { share: 'files', folder: 'from/', cursor } }))) console.log(name);`;

describe.each([
  [
    'a tarball',
    async () =>
      join(scratch, (await run(checkout, 'npm', 'pack', '--pack-destination', scratch)).split('\n').at(-1)),
  ],
  ['a git URL', async () => `git+file://${checkout}`],
])('installed from %s', (name, sourceOf) => {
  const project = join(scratch, name.replaceAll(' ', '-'));
  let ownNode;

  beforeAll(async () => {
    mkdirSync(project);
    ownNode = await run(project, 'node', '--version');
    writeFileSync(join(project, 'package.json'), '{ "private": true }');
    await run(project, 'npm', 'install', '--no-audit', '--no-fund', await sourceOf());
  });

  test("npx fieldstone start runs the main job and serves the console, and leaves the project's Node alone", async () => {
    rmSync(env.XDG_CACHE_HOME, { recursive: true, force: true });
    const child = spawn('npx', ['--no', 'fieldstone', 'start', '--port', '0'], { cwd: project, env });
    onTestFinished(() => child.kill('SIGKILL'));
    let output = '';
    for (const stream of [child.stdout, child.stderr]) stream.on('data', (text) => (output += text));
    await expect.poll(() => output, { timeout: 180_000 }).toContain('Fieldstone is running');
    expect(output.includes('Getting Node')).toBe(Number.parseInt(ownNode.slice(1), 10) < 24);

    const { url, pid } = JSON.parse(readFileSync(join(project, '.fieldstone/connection.json'), 'utf8'));
    const script = /src="([^"]+\.js)"/.exec(await (await fetch(url)).text())[1];
    expect((await fetch(new URL(script, url))).headers.get('content-type')).toContain('javascript');
    expect(JSON.parse(await run(project, 'npx', '--no', 'fieldstone', 'doctor', '--json')).ok).toBe(true);
    // The sample's models are read by an extractor and then checked by a script, each in a worker of its own.
    const overBudget = async () =>
      JSON.parse(await run(project, 'npx', '--no', 'fieldstone', 'search', 'overBudget:true', '--json'))
        .total;
    await expect.poll(overBudget, { timeout: 120_000 }).toBe(1);
    expect(await run(project, 'node', '--input-type=module', '-e', CLIENT)).toBe('client.txt');
    expect(await run(project, 'npm', 'exec', '--call', 'node --version')).toBe(ownNode);

    process.kill(pid, 'SIGINT');
    expect((await once(child, 'exit'))[0]).toBe(0);
  });

  test('a five-line CDK app synthesizes, and the client brings neither CDK nor the AWS SDK', async () => {
    writeFileSync(join(project, 'app.mjs'), APP);
    await run(project, 'node', 'app.mjs');
    const { Resources } = JSON.parse(readFileSync(join(project, 'cdk.out/Files.template.json'), 'utf8'));
    expect(Object.values(Resources).filter(({ Type }) => Type === 'AWS::DynamoDB::Table')).toHaveLength(2);
    const imports = readFileSync(join(project, 'node_modules/fieldstone/dist/client.js'), 'utf8').matchAll(
      /^import .* from "(.*)"/gm,
    );
    expect(new Set(Array.from(imports, ([, from]) => from))).toEqual(
      new Set(['zod', '@noble/hashes/legacy.js']),
    );
  });

  test('its types hold a program to the contract', async () => {
    const program =
      "import { createClient } from 'fieldstone/client';\nawait createClient({ url: '' }).files.get({ params: { id: 1 } });";
    writeFileSync(join(project, 'typed.mts'), program);
    const tsc = join(ROOT, 'node_modules/typescript/bin/tsc');
    const failure = await run(
      project,
      process.execPath,
      tsc,
      '--noEmit',
      '--strict',
      '--skipLibCheck',
      '--module',
      'nodenext',
      'typed.mts',
    ).catch(({ stdout }) => stdout);
    expect(failure).toMatch(
      /^typed.mts\(2,\d+\): error TS2322: Type 'number' is not assignable to type 'string'.\s*$/,
    );
  });
});
