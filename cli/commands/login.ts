import { createInterface } from 'node:readline/promises';
import { Writable } from 'node:stream';
import { text } from 'node:stream/consumers';
import type { Command } from 'commander';
import { createClient } from '../../shared/contract/sdk.ts';
import { saveLogin, whatOverrules } from '../connection.ts';
import { printable } from '../output.ts';

/** Never an argument, which the shell's history and other users of the machine would see. */
async function askForToken(): Promise<string> {
  if (!process.stdin.isTTY) return text(process.stdin);
  process.stderr.write('Paste an API token (it is not shown): ');
  const silent = new Writable({ write: (_chunk, _encoding, done) => done() });
  const prompt = createInterface({ input: process.stdin, output: silent, terminal: true });
  return prompt.question('').finally(() => {
    prompt.close();
    process.stderr.write('\n');
  });
}

export function addLoginCommand(program: Command): void {
  program
    .command('login')
    .description('remember a deployment, and a token that is asked for or read from standard input')
    .argument('<url>', "the deployment's address")
    .action(async (address: string) => {
      if (!/^https?:\/\//.test(address) || !URL.canParse(address))
        throw new Error(`"${address}" is not a URL like https://example.com.`);
      const connection = { url: new URL(address).origin, token: (await askForToken()).trim() };
      const { key } = await createClient(connection).users.me();
      const file = saveLogin(connection);
      console.log(
        program.opts().json
          ? JSON.stringify({ url: connection.url, user: key })
          : `Signed in to ${connection.url} as ${key}. The token is in ${file}.`,
      );
      const warning = whatOverrules(connection);
      if (warning) console.error(printable(`Warning: ${warning}`));
    });
}
