import { createWriteStream, existsSync } from 'node:fs';
import { rm } from 'node:fs/promises';
import { pipeline } from 'node:stream/promises';
import type { Command } from 'commander';
import { printable } from '../output.ts';
import { describeJob, type Session, withSession } from '../session.ts';

async function zip(session: Session, paths: string[], { output }: { output: string }): Promise<void> {
  if (existsSync(output)) throw new Error(`${output} exists already. Choose another name.`);
  const ids = (await Promise.all(paths.map((path) => session.file(path)))).map(({ id }) => id);
  const job = await session.wait(await session.client.archives.create({ body: { ids } }));
  if (job.status !== 'succeeded') throw new Error(describeJob(job));

  const response = await fetch(String(job.result?.url));
  if (!response.ok || !response.body) throw new Error(`The bucket answered ${response.status}.`);
  await pipeline(response.body, createWriteStream(output)).catch(async (error) => {
    await rm(output, { force: true });
    throw error;
  });
  const { errors } = job;
  if (errors.length > 0) process.exitCode = 1;
  const leftOut = errors.map(({ path, file, detail }) => printable(`Left out ${path ?? file}: ${detail}`));
  session.print({ output, files: job.result?.files, errors }, () =>
    [`Wrote ${job.result?.files} files to ${output}.`, ...leftOut].join('\n'),
  );
}

export function addZipCommand(program: Command): void {
  program
    .command('zip')
    .description('download files and folders as one ZIP')
    .argument('<paths...>')
    .requiredOption('-o, --output <file>', 'the ZIP to write')
    .action(withSession(zip));
}
