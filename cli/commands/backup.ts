import { createWriteStream, renameSync, rmSync } from 'node:fs';
import { pipeline } from 'node:stream/promises';
import { createGzip, gzipSync } from 'node:zlib';
import type { Command } from 'commander';
import type { Restored } from '../../shared/contract/backup.ts';
import type { ConfigItem } from '../../shared/contract/config.ts';
import { paginate } from '../../shared/contract/sdk.ts';
import { batchesOf, HEADER, inspectBackup } from '../backup-file.ts';
import { Progress, printable } from '../output.ts';
import { type Session, withSession, withTarget } from '../session.ts';

async function backup(session: Session, output: string): Promise<void> {
  const bar = new Progress('Files backed up:');
  let files = 0;
  async function* lines(): AsyncGenerator<string> {
    const line = (entry: object): string => `${JSON.stringify(entry)}\n`;
    yield line({ ...HEADER, createdAt: new Date().toISOString() });
    for (const item of (await session.client.config.get({ query: { all: true } })).items)
      yield line({ type: 'config', ...item });
    for await (const entry of paginate((cursor) => session.client.backup.read({ query: { cursor } }))) {
      if (entry.type === 'file') bar.show(++files, null);
      yield line(entry);
    }
    yield line({ type: 'end', files });
  }
  // An earlier backup of this name stays until the new one is whole.
  const unfinished = `${output}.partial`;
  try {
    await pipeline(lines, createGzip(), createWriteStream(unfinished, { mode: 0o600 }));
    renameSync(unfinished, output);
  } finally {
    rmSync(unfinished, { force: true });
    bar.end();
  }
  session.print(
    { output, files },
    () => `Wrote the configuration and ${files} files and folders to ${output}.`,
  );
}

const MAX_LISTED = 5;

/** A cause that many files share is told once, with the folders that have the most of them. */
function describeProblems(problems: Restored['problems']): string[] {
  return [...Map.groupBy(problems, ({ detail }) => detail)].flatMap(([detail, same]) => {
    if (same.length <= MAX_LISTED) return same.map(({ share, path }) => `${share}:${path}: ${detail}`);
    const byFolder = Map.groupBy(same, ({ share, path }) => `${share}:${/^.*?\//s.exec(path)?.[0] ?? '/'}`);
    const folders = [...byFolder].sort(([, left], [, right]) => right.length - left.length);
    const others = folders.slice(MAX_LISTED).flatMap(([, files]) => files).length;
    return [
      `${same.length} files were left out (--json lists them all): ${detail}`,
      ...folders
        .slice(0, MAX_LISTED)
        .map(([folder, files]) => `  ${files.length} in ${folder}, such as ${files[0]?.path}`),
      ...(others > 0 ? [`  ${others} in other folders`] : []),
    ];
  });
}

async function restore(session: Session, path: string, { force }: { force?: boolean }): Promise<void> {
  const { client } = session;
  const { config, files } = await inspectBackup(path);
  const apply = (items: ConfigItem[], dryRun = false): ReturnType<typeof client.config.apply> =>
    client.config.apply({ body: { items, skipInvalid: true, dryRun } });
  const overwritten = (await apply(config, true)).changes.filter(
    ({ action, collection }) => action !== 'created' && collection !== 'users',
  );
  if (overwritten.length > 0 && !force) {
    throw new Error(
      `${session.url} is not empty. Restoring would replace: ${overwritten.map(({ collection, key }) => `${collection} ${key}`).join(', ')}. Use --force to do so.`,
    );
  }

  // Automations come last, so that none of them acts on a workspace that is half there.
  await apply(config.filter(({ collection }) => collection !== 'automations'));
  const bar = new Progress('Restoring');
  const restored: Restored = { files: 0, problems: [] };
  for await (const batch of batchesOf(path)) {
    const answer = await client.backup.restore({
      body: gzipSync(`[${batch.join(',')}]`),
      contentType: 'application/gzip',
    });
    restored.files += answer.files;
    restored.problems.push(...answer.problems);
    bar.show(restored.files + restored.problems.length, files);
  }
  bar.end();
  const { notices } = await apply(config);

  const trouble = [...notices, ...describeProblems(restored.problems)];
  if (trouble.length > 0) process.exitCode = 1;
  session.print({ ...restored, notices }, () =>
    [...trouble.map(printable), `Restored ${restored.files} of ${files} files and folders.`].join('\n'),
  );
}

export function addBackupCommands(program: Command): void {
  program
    .command('backup')
    .description('write configuration, values and history to a file; the objects stay in their buckets')
    .argument('<file>', 'such as backup.jsonl.gz')
    .action(withSession(backup));
  program
    .command('restore')
    .description(
      'restore a backup into an empty deployment whose shares hold the same objects; safe to repeat',
    )
    .argument('<file>')
    .option('--force', 'also if that replaces configuration')
    .action(withTarget(restore));
}
