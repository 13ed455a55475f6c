import { join } from 'node:path';
import { Command, CommanderError, Option } from 'commander';
import { ROOT } from '../shared/tooling/layout.ts';
import { readJson } from '../shared/tooling/text-files.ts';
import { serverUrl } from './arguments.ts';
import { addApprovalCommands } from './commands/approvals.ts';
import { addBackupCommands } from './commands/backup.ts';
import { addConfigCommands } from './commands/config.ts';
import { addDoctorCommand } from './commands/doctor.ts';
import { addFileCommands } from './commands/files.ts';
import { addInviteCommand } from './commands/invite.ts';
import { addLoginCommand } from './commands/login.ts';
import { addOrganizeCommands } from './commands/organize.ts';
import { addSheetCommands } from './commands/sheets.ts';
import { addTransferCommands } from './commands/transfer.ts';
import { addTrashCommands } from './commands/trash.ts';
import { addWorkCommands } from './commands/work.ts';
import { addZipCommand } from './commands/zip.ts';
import { report } from './errors.ts';
import { printTarget, withheldTarget } from './target.ts';

const AFTERWORD = `
Without --url or --data it uses FIELDSTONE_URL and FIELDSTONE_TOKEN, or else a local server started in this
folder or one above it, or else the last login.
It exits with 0 on success, 1 on any failure, and 2 if it was called wrongly.`;

function buildProgram(): Command {
  const { version } = readJson(join(ROOT, 'package.json')) as { version: string };
  const program = new Command('fieldstone')
    .description('Typed fields, search and automations for the files in your S3 buckets')
    .version(version, '--version', 'print the version')
    .option('--json', 'print JSON, for programs')
    .option('--share <key>', 'the share that paths are in (default: "files")')
    .addOption(
      new Option('--url <url>', 'use this server, with the token of its login')
        .argParser(serverUrl)
        .conflicts('data'),
    )
    .option('--data <folder>', 'use the local server on this data folder')
    .configureHelp({ showGlobalOptions: true })
    .addHelpText('after', AFTERWORD)
    .exitOverride();
  program.command('start').description('run Fieldstone on this machine (see "start --help")');
  const groups = [
    addLoginCommand,
    addFileCommands,
    addTransferCommands,
    addOrganizeCommands,
    addTrashCommands,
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

async function main(args: string[]): Promise<void> {
  if (args[0] === 'start') return (await import('../local/start.ts')).start(args.slice(1));
  // A reader such as `head` may close the pipe early, which is no failure.
  process.stdout.on('error', () => process.exit());
  const program = buildProgram();
  try {
    await program.parseAsync(args, { from: 'user' });
    const target = withheldTarget();
    if (target) printTarget(target);
  } catch (error) {
    if (!(error instanceof CommanderError)) report(error, program.opts().json, withheldTarget()?.url);
    process.exitCode = error instanceof CommanderError ? error.exitCode && 2 : 1;
  }
}

await main(process.argv.slice(2));
