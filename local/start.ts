import { readFileSync } from 'node:fs';
import { resolve } from 'node:path';
import { parseArgs } from 'node:util';
import { lazy } from '../shared/util/concurrency.ts';
import { messageOf } from '../shared/util/errors.ts';
import { readClickHouseOption } from './clickhouse.ts';
import { CannotStart } from './cloud/cannot-start.ts';
import { loadConsole } from './cloud/console.ts';
import { LIKE_AWS } from './cloud/manners.ts';
import { withBackgroundThread } from './cloud/threads.ts';
import { type RunnerOptions, startRunner } from './runner.ts';
import { startSync } from './sync.ts';
import { requireFolder } from './sync-folder.ts';
import { welcome } from './welcome.ts';

const USAGE = `Usage: npm start -- [options]    or    fieldstone start [options]

  --port N           The port on 127.0.0.1. The default is 4780, and 0 picks a free one.
  --data DIR         Where everything is kept. The default is .fieldstone.
  --empty            A new data folder gets only the user "admin" and the share "files", not the sample.
  --sync DIR         Copies a folder into the share "files", and keeps it in step. The folder is only read.
  --extensions FILE  Loads an extension. Give it once for each, in their order.
  --clickhouse URL   Searches in ClickHouse, at http://USER@HOST:8123/DATABASE. The password is CLICKHOUSE_PASSWORD.
  --like-aws         Behaves as AWS does: cold starts, a concurrency of 10, slow calls, late events. It is slower.`;

function readOptions(args: string[]): (RunnerOptions & { sync?: string }) | undefined {
  try {
    const { values } = parseArgs({
      args,
      options: {
        port: { type: 'string', default: '4780' },
        data: { type: 'string', default: '.fieldstone' },
        empty: { type: 'boolean' },
        sync: { type: 'string' },
        extensions: { type: 'string', multiple: true },
        clickhouse: { type: 'string' },
        'like-aws': { type: 'boolean' },
        help: { type: 'boolean', short: 'h' },
      },
    });
    const { port, data, empty, extensions, help } = values;
    if (!/^\d+$/.test(port) || Number(port) > 65_535)
      throw new Error(`--port takes a number from 0 to 65535, not "${port}".`);
    // npm runs a script in the package's folder, and says where the command was typed.
    const typedIn = (process.env.npm_lifecycle_event === 'start' && process.env.INIT_CWD) || '';
    const sync =
      values.sync === undefined ? undefined : requireFolder(resolve(typedIn, values.sync), resolve(data));
    const modules = extensions?.map((path) => resolve(typedIn, path));
    const manners = values['like-aws'] ? LIKE_AWS : undefined;
    const clickHouse =
      values.clickhouse === undefined ? undefined : readClickHouseOption(values.clickhouse, process.env);
    return help
      ? undefined
      : {
          port: Number(port),
          data: resolve(data),
          sample: !empty,
          extensions: modules,
          sync,
          manners,
          clickHouse,
        };
  } catch (error) {
    throw new CannotStart(`${messageOf(error)}\n\n${USAGE}`);
  }
}

/** The parent and, where the system tells, those above it as far as npm: a shell or a launcher may stand between. */
function ancestors(): string {
  const chain = [String(process.ppid)];
  const depth = [process.env.npm_lifecycle_event, process.env.FIELDSTONE_LAUNCHED].filter(Boolean).length;
  try {
    while (process.env.npm_lifecycle_event && chain.length <= depth) {
      const status = readFileSync(`/proc/${chain.at(-1)}/status`, 'utf8');
      if (/^Name:\s*npm/.test(status)) break;
      chain.push(/^PPid:\s*(\d+)/m.exec(status)?.[1] ?? '');
    }
  } catch {
    // Without /proc, the parent is all that can be known.
  }
  return chain.join();
}

/** Neither npm nor the launcher can pass a kill -9 on, so the runner watches for their end. */
function whenStarterIsGone(startedBy: string, stop: () => void): void {
  if (!/^(start|npx)$/.test(process.env.npm_lifecycle_event ?? '') && !process.env.FIELDSTONE_LAUNCHED)
    return;
  setInterval(() => ancestors() !== startedBy && stop(), 250).unref();
}

/** Runs Fieldstone until it is stopped. */
export async function start(args: string[]): Promise<void> {
  try {
    const options = readOptions(args);
    if (!options) return console.log(USAGE);
    process.env.AWS_EC2_METADATA_DISABLED = 'true';

    const startedBy = ancestors();
    // With the sample, someone is about to open the console. Otherwise it is built when it is first asked for.
    if (options.sample) loadConsole().catch(() => undefined);
    const runner = await startRunner({ ...options, host: withBackgroundThread() });
    const sync = options.sync === undefined ? undefined : startSync(runner, options.sync);
    const stop = lazy(async () => {
      await sync?.stop();
      await runner.stop();
      process.exit(0);
    });
    for (const signal of ['SIGINT', 'SIGTERM', 'SIGHUP']) process.on(signal, stop);
    whenStarterIsGone(startedBy, stop);
    console.log(welcome(runner));
  } catch (error) {
    console.error(error instanceof CannotStart ? error.message : error);
    process.exit(1);
  }
}
