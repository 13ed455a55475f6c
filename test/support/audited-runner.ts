// The runner in a process of its own, noting what its AWS calls need.
import { appendFileSync } from 'node:fs';
import { startRunner } from '../../local/runner.ts';
import { needsOf } from './needs.ts';

const [data, needsFile] = process.argv.slice(2);
const seen = new Set();

async function intercept(call, proceed) {
  try {
    return await proceed();
  } finally {
    for (const need of needsOf(call).filter((line) => !seen.has(line))) {
      seen.add(need);
      appendFileSync(needsFile, `${need}\n`);
    }
  }
}

const { connection } = await startRunner({ port: 0, data, intercept });
process.on('disconnect', () => process.exit());
process.on('message', () => process.send(process.resourceUsage().maxRSS * 1024));
process.send(connection);
