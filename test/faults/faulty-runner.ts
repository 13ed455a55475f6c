// The runner in a process of its own, on a local cloud that misbehaves.
import { seeded } from './random.ts';
import { removeSafeguard } from './safeguards.ts';

const { data, port, seed, without, calm, likeAws } = JSON.parse(process.argv[2]);
if (without) removeSafeguard(without);
const { startRunner } = await import('../../local/runner.ts');
const { faultyCalls, faultyDeliveries } = await import('./faults.ts');
const { LIKE_AWS } = await import('../../local/cloud/manners.ts');

let runner;
const random = seeded(seed);
// Faults begin once it has started, and the parent process counts them.
const note = (fault) => Boolean(runner && !calm) && (process.send({ fault }) || true);
const options = {
  intercept: faultyCalls(random, note),
  host: faultyDeliveries(random, note, (...message) => runner.cloud.messages.send(...message)),
  variables: { POWERTOOLS_LOG_LEVEL: 'SILENT' },
  report: () => {},
  manners: likeAws ? { ...LIKE_AWS, lateEventMs: 3000 } : undefined,
};
runner = await startRunner({ port, data, ...options });
// What was in flight at the kill stays hidden, for the last seconds of its visibility timeout.
if (likeAws) runner.cloud.messages.hasten(3000);
process.on('disconnect', () => process.exit());
process.send({ connection: runner.connection });
