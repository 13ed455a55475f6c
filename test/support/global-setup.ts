import { hash } from 'node:crypto';
import { existsSync, globSync, mkdirSync, mkdtempSync, readFileSync, renameSync, rmSync } from 'node:fs';
import { join } from 'node:path';

const INPUTS = [
  'cdk/**/*.ts',
  'shared/aws/**/*.ts',
  'shared/{app,core/grants,**/topology}.ts',
  'web/hosting/headers.ts',
  'test/support/synth.ts',
  'cdk.json',
  'package-lock.json',
];
const CACHE = 'node_modules/.cache/templates';

/** Synthesizes the template against which every test's AWS calls are checked, unless nothing in it can have changed. */
export default async function setup(project) {
  const sources = globSync(INPUTS).sort();
  const path = join(
    CACHE,
    `${hash('sha256', sources.map((file) => readFileSync(file, 'utf8')).join())}.json`,
  );
  if (!existsSync(path)) {
    mkdirSync(CACHE, { recursive: true });
    const outdir = mkdtempSync(join(CACHE, 'synth-'));
    const { makeStack } = await import('./synth.ts');
    makeStack({ outdir }).app.synth();
    renameSync(join(outdir, 'Fieldstone.template.json'), path);
    rmSync(outdir, { recursive: true });
  }
  project.provide('templatePath', path);
}
