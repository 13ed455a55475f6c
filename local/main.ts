import { readFileSync } from 'node:fs';
import { resolve } from 'node:path';
import { parseArgs } from 'node:util';
import { messageOf } from '../shared/errors.ts';
import { lazy } from '../shared/util/concurrency.ts';
import { CannotStart } from './data-folder.ts';
import { type RunnerOptions, startRunner } from './runner.ts';
import { startSync } from './sync.ts';
import { requireFolder } from './sync-folder.ts';
import { welcome } from './welcome.ts';

const USAGE = `Usage: npm start -- [--port N] [--data DIR] [--empty] [--sync DIR]

  --port N    The port on 127.0.0.1. The default is 4780, and 0 picks a free one.
  --data DIR  Where everything is kept. The default is .fieldstone.
  --empty     A new data folder gets only the user "admin" and the share "files".
  --sync DIR  Copies a folder into the share "files", and keeps it in step. The folder is only read.`;

function readOptions(): (RunnerOptions & { sync?: string }) | undefined {
  try {
    const { values } = parseArgs({
      options: {
        port: { type: 'string', default: '4780' },
        data: { type: 'string', default: '.fieldstone' },
        empty: { type: 'boolean' },
        sync: { type: 'string' },
        help: { type: 'boolean', short: 'h' },
      },
    });
    if (!/^\d+$/.test(values.port) || Number(values.port) > 65_535) {
      throw new Error(`--port takes a number from 0 to 65535, not "${values.port}".`);
    }
    const data = resolve(values.data);
    // npm runs a script in the package's folder, and says where the command was typed.
    const sync =
      values.sync === undefined
        ? undefined
        : requireFolder(resolve(process.env.INIT_CWD ?? '', values.sync), data);
    return values.help ? undefined : { port: Number(values.port), data, sync };
  } catch (error) {
    throw new CannotStart(`${messageOf(error)}\n\n${USAGE}`);
  }
}

/** The parent and, where the system tells, its parent: some shells stay between npm and its script. */
function ancestors(): string {
  try {
    return `${process.ppid} ${/^PPid:\s*(\d+)/m.exec(readFileSync(`/proc/${process.ppid}/status`, 'utf8'))?.[1]}`;
  } catch {
    return String(process.ppid);
  }
}

/** npm cannot pass a kill -9 on to its script, so the script watches for npm's end. */
function whenNpmIsGone(startedBy: string, stop: () => void): void {
  if (process.env.npm_lifecycle_event !== 'start') return;
  setInterval(() => ancestors() !== startedBy && stop(), 250).unref();
}

async function main(): Promise<void> {
  const options = readOptions();
  if (!options) return console.log(USAGE);
  process.env.AWS_EC2_METADATA_DISABLED = 'true';

  const startedBy = ancestors();
  const runner = await startRunner(options);
  const sync = options.sync === undefined ? undefined : startSync(runner, options.sync);
  const stop = lazy(async () => {
    await sync?.stop();
    await runner.stop();
    process.exit(0);
  });
  for (const signal of ['SIGINT', 'SIGTERM', 'SIGHUP']) process.on(signal, stop);
  whenNpmIsGone(startedBy, stop);
  console.log(welcome(runner));
}

try {
  await main();
} catch (error) {
  console.error(error instanceof CannotStart ? error.message : error);
  process.exit(1);
}
