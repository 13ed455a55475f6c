// npm run test:access -- [--seed N] [--histories N] [--rounds N] [--without FIX,FIX | --without all]
import { spawnSync } from 'node:child_process';
import { parseArgs } from 'node:util';
import { replaceOnLoad } from '../faults/safeguards.ts';
import { FIXES } from './fixes.ts';

const { values } = parseArgs({
  options: {
    seed: { type: 'string', default: '1' },
    histories: { type: 'string', default: '10' },
    rounds: { type: 'string', default: '2' },
    without: { type: 'string' },
  },
});
const { without } = values;
const [first, histories, rounds] = [values.seed, values.histories, values.rounds].map(Number);

/** Returns the first history that has a violation. */
async function play() {
  const { System } = await import('../support/system.ts');
  const { playHistory } = await import('./history.ts');
  for (let seed = first; seed < first + histories; seed++) {
    const system = await new System().start();
    const history = await playHistory(system, { seed, rounds }).finally(() => system.discard());
    if (history.violation) return { seed, ...history };
    if (!without)
      console.log(
        `Seed ${seed}: ${history.story.length} steps, ${history.requests} requests, no violation. Never answered: ${history.unanswered.join(', ')}.`,
      );
  }
  return undefined;
}

/** A fix is taken out as its module loads, so each needs a process of its own. */
function isFoundWithout(fix) {
  const options = Object.entries({ ...values, without: fix }).map(([name, value]) => `--${name}=${value}`);
  return spawnSync(process.execPath, [import.meta.filename, ...options], { stdio: 'inherit' }).status === 0;
}

const several = without === 'all' ? Object.keys(FIXES) : (without?.split(',') ?? []);
if (several.length > 1) {
  process.exit(several.map(isFoundWithout).every(Boolean) ? 0 : 1);
} else if (without) {
  if (!FIXES[without]) throw new Error(`--without takes "all", or one of: ${Object.keys(FIXES).join(', ')}.`);
  replaceOnLoad(...FIXES[without]);
  const found = await play();
  const outcome = found
    ? `found with seed ${found.seed} after ${found.story.length} steps. ${found.violation.slice(0, 200)}`
    : 'NOT FOUND';
  console.log(`Without ${without}: ${outcome}`);
  process.exit(found ? 0 : 1);
} else {
  const found = await play();
  if (found) console.log([`Seed ${found.seed}:`, ...found.story, found.violation].join('\n'));
  process.exit(found ? 1 : 0);
}
