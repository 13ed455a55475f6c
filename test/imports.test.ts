import { globSync, readFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { expect, test } from 'vitest';

/** What the files of each folder may import, besides one another and packages. */
const ALLOWED = {
  shared: [],
  lambdas: ['shared/'],
  cdk: ['shared/', 'web/hosting/'],
  local: ['shared/', 'lambdas/', 'web/hosting/'],
  web: ['shared/contract/', 'examples/'],
  // Beside the contract, only helpers that know nothing of the service. `start` loads the local cloud.
  cli: [
    'shared/contract/',
    'shared/tooling/',
    'shared/util/',
    'shared/util/errors.ts',
    'shared/model/ignore/matcher.ts',
    'local/start.ts',
  ],
};

function importsOf(file) {
  const specifiers = readFileSync(file, 'utf8').matchAll(/(?:from |import\(|import )'(\.[^']*)'/g);
  return Array.from(specifiers, ([, specifier]) => join(dirname(file), specifier).replaceAll('\\', '/'));
}

test.each(Object.entries(ALLOWED))('%s imports only from %j', (folder, allowed) => {
  const files = globSync(`${folder}/**/*.{ts,tsx}`, { exclude: ['web/dist/**'] });
  const strays = files.flatMap((file) =>
    importsOf(file)
      .filter((target) => ![`${folder}/`, ...allowed].some((prefix) => target.startsWith(prefix)))
      .map((target) => `${file} imports ${target}`),
  );
  expect(files).not.toEqual([]);
  expect(strays).toEqual([]);
});

test('every dependency is used', () => {
  const { dependencies, devDependencies } = JSON.parse(readFileSync('package.json', 'utf8'));
  const sources = globSync(
    '{bench,bin,cdk,cli,lambdas,local,scripts,shared,test,web}/**/*.{ts,tsx,mjs,css}',
    { exclude: ['web/dist/**'] },
  );
  const text = sources.map((file) => readFileSync(file, 'utf8')).join();
  // Tools, types, and what other packages need beside them.
  const unnamed = /^(@types\/.*|@biomejs\/biome|typescript|node|aws-cdk|dayjs)$/;
  const names = Object.keys({ ...dependencies, ...devDependencies }).filter((name) => !unnamed.test(name));
  expect(names.filter((name) => !new RegExp(`'${name}['/]`).test(text))).toEqual([]);
});
