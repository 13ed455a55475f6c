// npm run test:faults -- [--operations N] [--kills N] [--seed N] [--without SAFEGUARD] [--like-aws]
import { parseArgs } from 'node:util';
import { SAFEGUARDS } from './safeguards.ts';
import { runTrial } from './trial.ts';

const { values } = parseArgs({
  options: {
    operations: { type: 'string', default: '100000' },
    kills: { type: 'string', default: '50' },
    seed: { type: 'string', default: '1' },
    without: { type: 'string' },
    'like-aws': { type: 'boolean' },
  },
});
const { without } = values;
if (without && !SAFEGUARDS[without])
  throw new Error(`--without takes one of: ${Object.keys(SAFEGUARDS).join(', ')}.`);

const [operations, kills, seed] = [values.operations, values.kills, values.seed].map(Number);
const started = Date.now();
const { violations, faults } = await runTrial({
  operations,
  kills,
  seed,
  without,
  likeAws: values['like-aws'],
  onKill: (done) => console.log(`Killed after ${done} operations.`),
});

console.log(
  `${operations} operations, ${kills} kills, seed ${seed}, ${Math.round((Date.now() - started) / 1000)} s. Faults:`,
  faults,
);
for (const violation of violations.slice(0, without ? 3 : 50)) console.log(violation.slice(0, 300));
console.log(
  `${violations.length} violations${without ? ` without ${without}, where some are expected` : ''}.`,
);
// Without a safeguard, it is the checker that is on trial.
process.exitCode = violations.length > 0 === Boolean(without) ? 0 : 1;
