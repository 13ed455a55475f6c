// Scores extraction on a folder that has an expected.json: npm run test:samples -- DIR
import { createReadStream, existsSync, readFileSync, statSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { parseArgs } from 'node:util';
import { readAsDocument } from '../../shared/features/extraction/extractors/documents.ts';
import { extractableNames, harvest, orObstacle } from '../../shared/features/extraction/extractors/index.ts';
import { limits } from '../../shared/features/extraction/limits.ts';
import { sourceOf } from '../../shared/features/extraction/source.ts';
import { judge, nameFor, report } from './judge.ts';

const { positionals, values: options } = parseArgs({
  allowPositionals: true,
  options: { verbose: { type: 'boolean' } },
});
const folder = resolve(process.env.INIT_CWD ?? '.', positionals[0] ?? '');
if (positionals.length !== 1 || !existsSync(join(folder, 'expected.json'))) {
  console.error('Name a folder that has an expected.json: npm run test:samples -- DIR [--verbose]');
  process.exit(2);
}

const expected = JSON.parse(readFileSync(join(folder, 'expected.json'), 'utf8').replace(/^\ufeff/, ''));
const names = Object.keys(extractableNames());
const asStored = [];
const asPrinted = [];

for (const [path, answers] of Object.entries(expected)) {
  const file = join(folder, path);
  const source = await sourceOf({ path, size: statSync(file).size, contentType: null }, async (length) =>
    createReadStream(file, { end: length && length - 1 }),
  );
  const wanted = Object.keys(answers).flatMap((key) => nameFor(key, names) ?? []);
  const { findings, obstacles } = await harvest({
    source,
    wanted,
    templates: [],
    deadline: Date.now() + limits.readingMs,
  });
  for (const { cause, detail } of obstacles) console.log(`${path}: ${cause}. ${detail}`);
  asStored.push(...judge(path, answers, findings, names));

  if (source.kind === 'pdf' && findings['invoice.type']?.extractor === 'e-invoice') {
    const asked = { invoice: { templates: [], ignoreXml: true } };
    const printed = await orObstacle(
      readAsDocument(source, asked, { deadline: Date.now() + limits.readingMs }),
    );
    // A page may print lines that its XML leaves out, as those of the profile BASIC WL do.
    const { lineCount, ...others } = answers;
    asPrinted.push(...judge(path, lineCount ? answers : others, printed.findings, names));
  }
}

const passed = [
  report('The files as they are', asStored, { strict: asStored.every(({ isExact }) => isExact), ...options }),
  asPrinted.length === 0 || report('The PDFs with their embedded XML ignored', asPrinted, options),
];
process.exitCode = passed.every(Boolean) ? 0 : 1;
