import { globSync, readdirSync, readFileSync } from 'node:fs';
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
    'shared/model/ignore/matcher.ts',
    'local/start.ts',
  ],
};

function importsOf(file) {
  const specifiers = readFileSync(file, 'utf8').matchAll(/(?:from |import\(|import )'(\.[^']*)'/g);
  return Array.from(specifiers, ([, specifier]) => join(dirname(file), specifier).replaceAll('\\', '/'));
}

/** Every import between our own files, as the two paths. Types and dynamic imports count. */
const IMPORTS = globSync('{shared,lambdas,cdk,local,cli,web/src}/**/*.{ts,tsx}').flatMap((file) =>
  importsOf(file).map((target) => [file.replaceAll('\\', '/'), target]),
);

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

function featuresInApp() {
  const source = readFileSync('shared/app.ts', 'utf8');
  const names = /features: Feature\[\] = \[([^\]]*)\]/.exec(source)[1].match(/\w+/g);
  return names.map((name) => name.replace(/[A-Z]/g, (letter) => `-${letter.toLowerCase()}`));
}

/** What each of these folders holds, the highest first. Each entry may import only those after it. */
const ORDERS = {
  shared: ['tooling', 'app.ts', 'features', 'core', 'model', 'aws', 'contract', 'util'],
  'shared/features': featuresInApp(),
  'web/src': [
    ...['main.tsx', 'shell'],
    ...['admin', 'activity', 'templates', 'review', 'automations', 'files', 'schema', 'start'],
    ...['panel', 'actions', 'uploads', 'search', 'jobs', 'runs', 'filters', 'values', 'media', 'browse'],
    ...['ui', 'model', 'api', 'session'],
  ],
};

/** The folder that holds both files, and the two entries of it in which they lie. */
function siblingsOf([from, to]) {
  const [left, right] = [from.split('/'), to.split('/')];
  const depth = left.findIndex((name, index) => name !== right[index]);
  return {
    parent: left.slice(0, depth).join('/'),
    from: left[depth],
    to: right[depth],
    text: `${from} imports ${to}`,
  };
}

const EDGES = Map.groupBy(IMPORTS.map(siblingsOf), ({ parent }) => parent);

test.each(Object.entries(ORDERS))('no import in %s points up', (folder, order) => {
  expect(readdirSync(folder).toSorted()).toEqual(order.toSorted());
  const upward = EDGES.get(folder).filter(({ from, to }) => order.indexOf(to) < order.indexOf(from));
  expect(upward.map(({ text }) => text)).toEqual([]);
});

test('the model does no I/O', () => {
  const usesAws = IMPORTS.filter(
    ([from, to]) => from.startsWith('shared/model/') && to.startsWith('shared/aws/'),
  );
  const usesPackages = globSync('shared/model/**/*.ts').filter((file) =>
    /from '(@aws-|node:(fs|net|http|child_process|worker_threads))/.test(readFileSync(file, 'utf8')),
  );
  expect([...usesAws, ...usesPackages]).toEqual([]);
});

function reachableFrom(start, edges) {
  const reached = new Set([start]);
  for (const name of reached) for (const edge of edges) if (edge.from === name) reached.add(edge.to);
  return reached;
}

test('no folders that stand side by side import each other, at any depth', () => {
  const inCycles = [...EDGES].flatMap(([, edges]) =>
    edges.filter(({ from, to }) => reachableFrom(to, edges).has(from)),
  );
  expect(inCycles.map(({ text }) => text)).toEqual([]);
});
