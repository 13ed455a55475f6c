// Writes generated invoices for the scorer: node test/samples/generate.ts DIR [COUNT] [FIRST_SEED]
import { mkdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { generateInvoice } from './invoices.ts';

const [folder, count = 240, first = 0] = process.argv.slice(2);
mkdirSync(folder, { recursive: true });
const answers = {};
for (let seed = Number(first); seed < Number(first) + Number(count); seed++) {
  const { name, bytes, expected } = await generateInvoice(seed);
  writeFileSync(join(folder, name), bytes);
  answers[name] = expected;
}
writeFileSync(join(folder, 'expected.json'), JSON.stringify(answers, null, 1));
