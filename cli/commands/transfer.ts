import {
  createWriteStream,
  existsSync,
  mkdirSync,
  openAsBlob,
  readdirSync,
  readFileSync,
  renameSync,
  rmSync,
  statSync,
} from 'node:fs';
import { basename, dirname, join, resolve, sep } from 'node:path';
import { pipeline } from 'node:stream/promises';
import type { Command } from 'commander';
import { lookup as mediaTypeOf } from 'mrmime';
import { FieldstoneError, type File, paginate, upload } from '../../shared/contract/sdk.ts';
import {
  compileRules,
  DEFAULT_RULES,
  decodeRules,
  IGNORE_FILES,
  type Matcher,
} from '../../shared/model/ignore/matcher.ts';
import { mapConcurrently } from '../../shared/util/concurrency.ts';
import { messageOf } from '../../shared/util/errors.ts';
import { folderPath, jsonObject } from '../arguments.ts';
import { formatBytes, Progress, printable } from '../output.ts';
import { type Session, withSession, withTarget } from '../session.ts';

const AT_ONCE = 6;

interface Transfer {
  path: string;
  size: number;
  run(onProgress: (bytes: number) => void): Promise<unknown>;
}

/** One file that fails does not stop the others, and fails the command. */
async function transferAll(
  session: Session,
  verb: string,
  transfers: Transfer[],
  ignored: string[] = [],
): Promise<void> {
  const bar = new Progress(verb, formatBytes);
  const total = transfers.reduce((sum, { size }) => sum + size, 0);
  const [done, failed]: [string[], { path: string; detail: string }[]] = [[], []];
  let moved = 0;
  await mapConcurrently(transfers, AT_ONCE, async ({ path, size, run }) => {
    let counted = 0;
    const onProgress = (bytes: number): void => {
      moved += bytes - counted;
      counted = bytes;
      bar.show(moved, total);
    };
    try {
      await run(onProgress);
      done.push(path);
    } catch (error) {
      if (error instanceof FieldstoneError && error.code === 'ignored_path') ignored.push(path);
      else failed.push({ path, detail: messageOf(error) });
    }
    onProgress(size);
  });
  bar.end();
  if (failed.length > 0) process.exitCode = 1;
  const summary = `${verb}: ${done.length} done, ${ignored.length} ignored, ${failed.length} failed.`;
  session.print({ done: done.sort(), ignored: ignored.sort(), failed }, () =>
    [...failed.map(({ path, detail }) => printable(`${path}: ${detail}`)), summary].join('\n'),
  );
}

function rulesIn(folder: string): Matcher {
  const file = IGNORE_FILES.map((name) => join(folder, name)).find((path) => existsSync(path));
  return compileRules(file ? decodeRules(readFileSync(file)) : DEFAULT_RULES);
}

/** The files below a folder, relative to it. Links to folders are not followed. */
function* filesBelow(root: string, isIgnored: Matcher, ignored: string[], folder = ''): Generator<string> {
  for (const entry of readdirSync(join(root, folder), { withFileTypes: true })) {
    const path = `${folder}${entry.name}${entry.isDirectory() ? '/' : ''}`;
    if (isIgnored(path)) ignored.push(path);
    else if (entry.isDirectory()) yield* filesBelow(root, isIgnored, ignored, path);
    else if (statSync(join(root, path), { throwIfNoEntry: false })?.isFile()) yield path;
  }
}

async function uploadCommand(
  session: Session,
  source: string,
  destination: string | undefined,
  options: { fields?: Record<string, unknown>; overwrite: boolean },
): Promise<void> {
  const stats = statSync(source, { throwIfNoEntry: false });
  if (!stats) throw new Error(`There is no file or folder ${source}.`);
  const transferOf = (from: string, path: string): Transfer => ({
    path,
    size: statSync(from).size,
    async run(onProgress) {
      const content = await openAsBlob(from, { type: mediaTypeOf(from) ?? '' });
      return upload(session.client, { share: session.share, path, content, onProgress, ...options });
    },
  });

  const name = basename(resolve(source));
  if (!stats.isDirectory()) {
    const isFolder = destination === undefined || /(^|\/)$/.test(destination);
    return transferAll(session, 'Upload', [
      transferOf(source, isFolder ? `${folderPath(destination ?? '')}${name}` : destination),
    ]);
  }
  const ignored: string[] = [];
  const paths = [...filesBelow(source, rulesIn(source), ignored)];
  const transfers = paths.map((path) =>
    transferOf(join(source, path), `${folderPath(destination ?? name)}${path}`),
  );
  return transferAll(session, 'Upload', transfers, ignored);
}

async function* filesIn(session: Session, folder: string): AsyncGenerator<File> {
  for await (const file of paginate((cursor) =>
    session.client.files.list({ query: { share: session.share, folder, cursor, limit: 1000 } }),
  )) {
    if (file.kind === 'folder') yield* filesIn(session, file.path);
    else yield file;
  }
}

/** Written beside the target and then renamed, so that a download which breaks off replaces nothing. */
async function save(session: Session, { id }: File, target: string): Promise<void> {
  const response = await fetch((await session.client.files.download({ params: { id } })).url);
  if (!response.ok || !response.body) throw new Error(`The bucket answered ${response.status}.`);
  mkdirSync(dirname(target), { recursive: true });
  const unfinished = join(dirname(target), `.${id}.partial`);
  try {
    await pipeline(response.body, createWriteStream(unfinished));
    renameSync(unfinished, target);
  } finally {
    rmSync(unfinished, { force: true });
  }
}

async function downloadCommand(
  session: Session,
  name: string,
  destination: string | undefined,
): Promise<void> {
  const source = await session.file(name);
  const into = (folder: string, relative: string, file: File): Transfer => ({
    ...file,
    async run() {
      // A key may hold "..", and must not lead out of the folder.
      const target = resolve(folder, `.${sep}${relative}`);
      if (!target.startsWith(join(resolve(folder), sep)))
        throw new Error('Its path leads out of the folder.');
      await save(session, file, target);
    },
  });
  if (source.kind === 'folder') {
    const folder = destination ?? (source.name.replace(/^\.*$|\\/g, '') || session.share);
    const files = await Array.fromAsync(filesIn(session, source.path));
    return transferAll(
      session,
      'Download',
      files.map((file) => into(folder, file.path.slice(source.path.length), file)),
    );
  }
  const isFolder =
    destination === undefined ||
    destination.endsWith('/') ||
    statSync(destination, { throwIfNoEntry: false })?.isDirectory();
  return transferAll(session, 'Download', [
    isFolder
      ? into(destination ?? '.', source.name, source)
      : into(dirname(destination), basename(destination), source),
  ]);
}

export function addTransferCommands(program: Command): void {
  program
    .command('upload')
    .description('upload a file, or a folder without what its .fieldstoneignore names')
    .argument('<source>', 'a file or folder on this machine')
    .argument('[destination]', 'a path in the share; for a file, one that ends in "/" is its folder')
    .option('--fields <json>', 'values for every file', jsonObject)
    .option('--no-overwrite', 'fail for files that exist')
    .action(withTarget(uploadCommand));
  program
    .command('download')
    .description('download a file, or a folder with all below it')
    .argument('<source>', 'a path (a folder\'s ends in "/"), or id:ID')
    .argument('[destination]', 'a file or folder on this machine')
    .action(withSession(downloadCommand));
}
