import { execFile } from 'node:child_process';
import { mkdirSync, rmSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { afterAll } from 'vitest';
import { temporaryFolder } from './system.ts';

const BIN = join(import.meta.dirname, '../../bin/fieldstone.mjs');

/** A folder to run the command line in, blind to the user's own settings. */
export function useTerminal() {
  const folder = temporaryFolder();
  afterAll(() => rmSync(folder, { recursive: true, force: true }));

  const run = (system, args, input = '') =>
    new Promise((resolve) => {
      const target = system && {
        FIELDSTONE_URL: system.connection.url,
        FIELDSTONE_TOKEN: system.connection.token,
      };
      const env = { HOME: folder, NODE_COMPILE_CACHE: join(folder, '.cache'), ...target };
      const child = execFile(process.execPath, [BIN, ...args], { cwd: folder, env }, (error, out, err) =>
        resolve({ code: error?.code ?? 0, out, err }),
      );
      child.stdin.end(input);
    });

  return {
    folder,
    run,
    path: (name) => join(folder, name),
    /** Runs a command that must succeed, and answers its JSON. */
    async json(system, ...args) {
      const { code, out, err } = await run(system, [...args, '--json']);
      if (code !== 0) throw new Error(`fieldstone ${args.join(' ')} exited with ${code}: ${err}${out}`);
      return JSON.parse(out);
    },
    write(name, content) {
      mkdirSync(dirname(join(folder, name)), { recursive: true });
      writeFileSync(join(folder, name), content);
    },
  };
}
