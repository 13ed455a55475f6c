import { createWriteStream, readFileSync } from 'node:fs';
import { pipeline } from 'node:stream/promises';
import { type Command, InvalidArgumentError, Option } from 'commander';
import { describeJob, describeWarnings, type Session, withSession, withTarget } from '../session.ts';
import { type Selection, selecting, selectionBody } from './files.ts';

interface ImportOptions {
  dryRun?: boolean;
  locale?: string;
  encoding?: string;
  matchBy?: string;
  sheet?: string;
  skipHidden?: boolean;
  map?: Record<string, string | null>;
}

/** A header may hold an equals sign, and a key cannot. */
function addMapped(pair: string, mapping: ImportOptions['map']): ImportOptions['map'] {
  const at = pair.lastIndexOf('=');
  if (at < 1) throw new InvalidArgumentError('Write HEADER=KEY, or HEADER= to leave the column out.');
  return { ...mapping, [pair.slice(0, at)]: pair.slice(at + 1) || null };
}

async function importSheet(
  session: Session,
  sheet: string,
  { map, ...options }: ImportOptions,
  command: Command,
): Promise<void> {
  const share = options.matchBy ? command.optsWithGlobals().share : session.share;
  const query = { share, ...options, mapping: map && JSON.stringify(map) };
  const inShare = /^(id|share):/.test(sheet) && {
    fileId: (await session.file(sheet.replace(/^share:/, ''))).id,
  };
  const content = inShare
    ? { body: JSON.stringify(inShare), contentType: 'application/json' }
    : { body: readFileSync(sheet), contentType: 'application/octet-stream' };
  await session.finish(await session.client.sheets.import({ query, ...content }));
}

async function exportSheet(
  session: Session,
  words: string[],
  {
    output,
    format,
    ...selection
  }: Selection & { output?: string; format?: 'csv' | 'xlsx'; rowsFrom?: string },
  command: Command,
): Promise<void> {
  const chosen = format ?? (/\.xlsx$/i.test(output ?? '') ? 'xlsx' : 'csv');
  if (chosen === 'xlsx' && output === undefined && !session.json && process.stdout.isTTY) {
    throw new Error('A workbook cannot be shown in a terminal. Name a file with --output.');
  }
  const body = { ...selectionBody(words, selection, command), format: chosen };
  const job = await session.wait(await session.client.sheets.export({ body }));
  if (job.status !== 'succeeded') throw new Error(describeJob(job));
  if (output === undefined && session.json) return session.print(job, String);

  for (const warning of describeWarnings(job)) console.error(warning);
  const response = await fetch(String(job.result?.url));
  if (!response.ok || !response.body) throw new Error(`The bucket answered ${response.status}.`);
  if (output === undefined) return pipeline(response.body, process.stdout, { end: false });
  await pipeline(response.body, createWriteStream(output));
  session.print({ output, rows: job.result?.rows }, () => `Wrote ${job.result?.rows} rows to ${output}.`);
}

export function addSheetCommands(program: Command): void {
  program
    .command('import')
    .description('set values from a CSV, XLSX, XLS or ODS file')
    .argument('<sheet>', 'a file on this machine of up to 4.4 MB, or one in the share as share:PATH')
    .option('--dry-run', 'check it, and change nothing')
    .option('--locale <tag>', 'settles dates, numbers and a code page that are ambiguous, such as de-DE')
    .option('--encoding <name>', 'of a CSV that is not Unicode, such as windows-1250')
    .option('--match-by <key>', "find each row's file by this field's value, in place of a path")
    .option(
      '--map <header=key>',
      'read a column as this field, or with no key leave it out; repeat it',
      addMapped,
    )
    .option('--sheet <name>', 'read only this sheet of a workbook')
    .option('--skip-hidden', 'leave out the rows that a workbook hides')
    .action(withTarget(importSheet));
  selecting(program.command('export').description('write a search as CSV or XLSX'))
    .addOption(
      new Option('--format <format>', 'the default is xlsx for such a file name, or else csv').choices([
        'csv',
        'xlsx',
      ]),
    )
    .option('--rows-from <key>', 'one row for each entry of this multiple field')
    .option('-o, --output <file>', 'the default is standard output')
    .action(withSession(exportSheet));
}
