import { createWriteStream, readFileSync } from 'node:fs';
import { pipeline } from 'node:stream/promises';
import type { Command } from 'commander';
import { describeJob, type Session, withSession } from '../session.ts';
import { type Selection, selecting, selectionBody } from './files.ts';

async function importSheet(
  session: Session,
  sheet: string,
  options: { dryRun?: boolean; locale?: string },
): Promise<void> {
  const query = { share: session.share, ...options };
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
  { output, ...selection }: Selection & { output?: string; rowsFrom?: string },
  command: Command,
): Promise<void> {
  const body = selectionBody(words, selection, command);
  const job = await session.wait(await session.client.sheets.export({ body }));
  if (job.status !== 'succeeded') throw new Error(describeJob(job));
  if (output === undefined && session.json) return session.print(job, String);

  const response = await fetch(String(job.result?.url));
  if (!response.ok || !response.body) throw new Error(`The bucket answered ${response.status}.`);
  if (output === undefined) return pipeline(response.body, process.stdout, { end: false });
  await pipeline(response.body, createWriteStream(output));
  session.print({ output, rows: job.result?.rows }, () => `Wrote ${job.result?.rows} rows to ${output}.`);
}

export function addSheetCommands(program: Command): void {
  program
    .command('import')
    .description('set values from a CSV or XLSX file')
    .argument('<sheet>', 'a file on this machine of up to 4.4 MB, or one in the share as share:PATH')
    .option('--dry-run', 'check it, and change nothing')
    .option('--locale <tag>', 'settles dates and numbers that are ambiguous, such as de-DE')
    .action(withSession(importSheet));
  selecting(program.command('export').description('write a search as CSV'))
    .option('--rows-from <key>', 'one row for each entry of this multiple field')
    .option('-o, --output <file>', 'the default is standard output')
    .action(withSession(exportSheet));
}
