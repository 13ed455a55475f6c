/** Fieldstone in a process of its own, so that its memory can be told from the benchmark's. */

import { startRunner } from '../local/runner.ts';

const [data = ''] = process.argv.slice(2);
const variables = { POWERTOOLS_LOG_LEVEL: 'ERROR' };
const runner = await startRunner({ port: 0, data, variables });

process.on('message', () => process.send?.(process.resourceUsage().maxRSS / 1024));
process.on('disconnect', () => runner.stop().then(() => process.exit(0)));
process.send?.(runner.connection);
