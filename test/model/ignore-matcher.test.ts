import { execFileSync, spawnSync } from 'node:child_process';
import { mkdirSync, rmSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import * as fc from 'fast-check';
import { expect, onTestFinished, test } from 'vitest';
import { compileRules, DEFAULT_RULES, decodeRules } from '../../shared/model/ignore/matcher.ts';
import { temporaryFolder } from '../support/system.ts';
import { findTool } from '../support/tools.ts';

const git = findTool('git');

const FOLDERS = ['', 'build/', 'src/', 'src/build/', 'src/a b/', 'doc/x/y/'];
const NAMES = ['a.log', 'A.LOG', 'keep.log', 'b1.txt', 'bx.txt', '#note', '!bang', 'é.md', 'trail ', 'x.c'];
const PATHS = [
  ...FOLDERS.slice(1),
  'doc/',
  'doc/build',
  ...FOLDERS.flatMap((folder) => NAMES.map((name) => folder + name)),
];
const PATTERNS = [
  ...[
    '*.log',
    '*.LOG',
    'keep.log',
    '/a.log',
    'build',
    'build/',
    '/build/',
    'src/build',
    'src/*',
    'src/**',
    '*',
    '*/',
    '/*',
  ],
  ...[
    '**/build',
    '**/build/**',
    'doc/**/x.c',
    'doc/*/y',
    '**/y/*.txt',
    'b?.txt',
    'b[0-9].txt',
    'b[!0-9].txt',
    'b[^a-w].txt',
  ],
  ...[
    '\\#note',
    '#note',
    '\\!bang',
    'a b/',
    'é.md',
    'trail\\ ',
    'x.c  ',
    '*.[ct]*',
    'src/',
    'doc/x',
    '',
    '**',
    's*c/**/a.log',
  ],
];

test.skipIf(!git)('the matcher agrees with git check-ignore', async () => {
  const root = temporaryFolder();
  onTestFinished(() => rmSync(root, { recursive: true }));
  const env = { HOME: root, GIT_CONFIG_NOSYSTEM: '1' };
  execFileSync(git, ['init', '--quiet', root], { env, stdio: 'ignore' });
  for (const path of PATHS.filter((path) => !path.endsWith('/'))) {
    mkdirSync(dirname(join(root, path)), { recursive: true });
    writeFileSync(join(root, path), '');
  }
  const line = fc
    .tuple(fc.constantFrom('', '', '!'), fc.constantFrom(...PATTERNS))
    .map((parts) => parts.join(''));
  const file = fc.tuple(
    fc.constantFrom('', '\ufeff'),
    fc.array(line, { minLength: 1, maxLength: 6 }),
    fc.constantFrom('\n', '\r\n'),
  );
  const property = fc.property(file, ([mark, lines, ending]) => {
    const text = `${mark}${lines.join(ending)}${ending}`;
    writeFileSync(join(root, '.gitignore'), text);
    const bare = (path) => path.replace(/\/$/, '');
    const input = PATHS.map(bare).join('\0');
    const { stdout } = spawnSync(git, ['check-ignore', '--stdin', '-z'], {
      cwd: root,
      env,
      input,
      encoding: 'utf8',
    });
    expect(PATHS.filter(compileRules(decodeRules(Buffer.from(text)))).map(bare)).toEqual(
      stdout.split('\0').filter(Boolean),
    );
  });
  await fc.assert(property, { seed: 3, numRuns: 200 });
});

test('a line may be in quotes, which keep its spaces', () => {
  const ignores = compileRules(`"My Files/"\n'*.bak'\n!"keep.bak"\n"!also.bak"\n"end "\n"#hash"`);
  const paths = ['My Files/a', 'x.bak', 'keep.bak', 'also.bak', 'end ', 'end', '#hash'];
  expect(paths.filter(ignores)).toEqual(['My Files/a', 'x.bak', 'end ', '#hash']);
});

test('the default list covers litter, and nothing brings .fieldstone/ back', () => {
  const litter = [
    'a/.DS_Store',
    'Thumbs.db',
    'a/~$offer.docx',
    'x.tmp',
    'film.mp4.crdownload',
    'iso.part',
    '.fieldstone/a',
  ];
  expect(
    [...litter, 'offer.docx', '.fieldstoneignore', 'parts/a', ''].filter(compileRules(DEFAULT_RULES)),
  ).toEqual(litter);
  expect(compileRules('!.fieldstone/\n!.fieldstone/**')('.fieldstone/a')).toBe(true);
});

test('odd keys and broken patterns do not throw', () => {
  const ignores = compileRules('[\n[z-a]\n\\\n(\n*.log');
  expect(['/a.log', './a', '../a', 'a//b.log', '/'].filter(ignores)).toEqual(['/a.log', 'a//b.log']);
});

test.each([
  ['UTF-16', Buffer.from('\ufeffentwürfe/\r\n', 'utf16le')],
  ['big-endian UTF-16', Buffer.from('\ufeffentwürfe/\r\n', 'utf16le').swap16()],
  ['a Windows code page', Buffer.from('entwürfe/\r\n', 'latin1')],
])('rules may be saved in %s', (_name, bytes) => {
  expect(compileRules(decodeRules(bytes))('entwürfe/a')).toBe(true);
});
