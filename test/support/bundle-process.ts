// Plays Lambda's runtime for one bundle: loads its handler, and answers invocations from the parent process.
import { readFileSync } from 'node:fs';
import { pathToFileURL } from 'node:url';

const [file, exported] = process.argv[2].split('.');
const handler = (await import(pathToFileURL(`${file}.mjs`).href))[exported];

/** On Linux, `maxRSS` starts at the size of the parent. */
function peakKilobytes() {
  if (process.platform !== 'linux') return process.resourceUsage().maxRSS;
  return Number(/VmHWM:\s*(\d+)/.exec(readFileSync('/proc/self/status', 'utf8'))[1]);
}

process.on('disconnect', () => process.exit());
process.on('message', async ({ id, event, context, remainingMs }) => {
  const outcome = await handler(event, { ...context, getRemainingTimeInMillis: () => remainingMs }).then(
    (result) => ({ result }),
    (error) => ({ error: error.stack }),
  );
  process.send({ id, ...outcome, peakMb: peakKilobytes() / 1024 });
});
process.send({ parameters: handler.length });
