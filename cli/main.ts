import { join } from 'node:path';
import { Command, CommanderError } from 'commander';
import { FieldstoneError } from '../shared/contract/sdk.ts';
import { ROOT } from '../shared/tooling/layout.ts';
import { readJson } from '../shared/tooling/text-files.ts';
import { addApprovalCommands } from './commands/approvals.ts';
import { addBackupCommands } from './commands/backup.ts';
import { addConfigCommands } from './commands/config.ts';
import { addDoctorCommand } from './commands/doctor.ts';
import { addFileCommands } from './commands/files.ts';
import { addInviteCommand } from './commands/invite.ts';
import { addLoginCommand } from './commands/login.ts';
import { addSheetCommands } from './commands/sheets.ts';
import { addTransferCommands } from './commands/transfer.ts';
import { addWorkCommands } from './commands/work.ts';
import { addZipCommand } from './commands/zip.ts';
import { printable } from './output.ts';

const AFTERWORD = `
It uses FIELDSTONE_URL and FIELDSTONE_TOKEN, or else a runner started in this folder or one above it,
or else the last login. It exits with 0 on success, 1 on any failure, and 2 if it was called wrongly.`;

function buildProgram(): Command {
  const { version } = readJson(join(ROOT, 'package.json')) as { version: string };
  const program = new Command('fieldstone')
    .description('Typed fields, search and automations for the files in your S3 buckets')
    .version(version, '--version', 'print the version')
    .option('--json', 'print JSON, for programs')
    .option('--share <key>', 'the share that paths are in (default: "files")')
    .option('--data <folder>', 'use the runner on this data folder')
    .configureHelp({ showGlobalOptions: true })
    .addHelpText('after', AFTERWORD)
    .exitOverride();
  program.command('start').description('run Fieldstone on this machine (see "start --help")');
  const groups = [
    addLoginCommand,
    addFileCommands,
    addTransferCommands,
    addZipCommand,
    addSheetCommands,
    addWorkCommands,
    addApprovalCommands,
    addConfigCommands,
    addInviteCommand,
    addBackupCommands,
    addDoctorCommand,
  ];
  for (const addCommands of groups) addCommands(program);
  return program;
}

function explain(error: unknown): string[] {
  if (error instanceof FieldstoneError && error.errors.length > 0) {
    return error.errors.map(({ field, detail }) => (field ? `${field}: ${detail}` : detail));
  }
  const { message, cause } = error as Error;
  return [message === 'fetch failed' ? `The server cannot be reached: ${(cause as Error).message}` : message];
}

function report(error: unknown, json: boolean): void {
  const { status, code, errors } =
    error instanceof FieldstoneError ? error : { status: undefined, code: 'failed', errors: [] };
  if (json) console.error(JSON.stringify({ status, code, detail: explain(error).join(' '), errors }));
  else
    console.error(
      explain(error)
        .flatMap((text) => text.split('\n'))
        .map(printable)
        .join('\n'),
    );
}

async function main(args: string[]): Promise<void> {
  if (args[0] === 'start') return (await import('../local/start.ts')).start(args.slice(1));
  // A reader such as `head` may close the pipe early, which is no failure.
  process.stdout.on('error', () => process.exit());
  const program = buildProgram();
  try {
    await program.parseAsync(args, { from: 'user' });
  } catch (error) {
    if (!(error instanceof CommanderError)) report(error, program.opts().json);
    process.exitCode = error instanceof CommanderError ? error.exitCode && 2 : 1;
  }
}

await main(process.argv.slice(2));
