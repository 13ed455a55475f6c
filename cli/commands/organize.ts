import type { Command } from 'commander';
import { FieldstoneError, type File } from '../../shared/contract/sdk.ts';
import { folderPath } from '../arguments.ts';
import { actOnEach, WAIT_SECONDS } from '../file-actions.ts';
import { type Session, withTarget } from '../session.ts';

interface TransferOptions {
  toShare?: string;
  overwrite?: boolean;
}

/** All are found before any is touched, so that a mistyped name changes nothing. */
async function findAll(session: Session, names: string[]): Promise<File[]> {
  const found = new Map<string, File>();
  for (const name of names) {
    const file = await session.file(name);
    found.set(file.id, file);
  }
  const folders = [...found.values()].filter(({ kind }) => kind === 'folder');
  const goesWithFolder = (file: File): boolean =>
    folders.some(
      ({ id, share, path }) => id !== file.id && share === file.share && file.path.startsWith(path),
    );
  return [...found.values()].filter((file) => !goesWithFolder(file));
}

/** As in a shell: into the destination if it is a folder, and otherwise to that name. */
function pathFor({ kind, name }: File, destination: string, isFolder: boolean): string {
  const folder = folderPath(destination);
  if (kind === 'folder') return isFolder ? `${folder}${name}/` : folder;
  return isFolder || destination.endsWith('/') ? `${folder}${name}` : destination.replace(/^\.?\/+/, '');
}

async function transfer(
  session: Session,
  kind: 'move' | 'copy',
  { paths, command }: { paths: string[]; command: Command },
): Promise<void> {
  const { toShare: share = session.share, overwrite } = command.opts<TransferOptions>();
  const [names, destination] = [paths.slice(0, -1), paths.at(-1)];
  if (names.length === 0 || !destination) return command.error('error: give a source and a destination');
  const sources = await findAll(session, names);
  const folder = folderPath(destination);
  const isFolder = names.length > 1 || folder === '' || (await session.lookUp(folder, share)) !== undefined;

  const actions = sources.map((file) => {
    const to = { share, path: pathFor(file, destination, isFolder) };
    const request = { params: { id: file.id }, body: { ...to, overwrite }, wait: WAIT_SECONDS };
    return { file, to, run: () => session.client.files[kind](request).catch(suggestOverwrite) };
  });
  for (const [path, same] of Map.groupBy(actions, ({ to }) => to.path)) {
    if (same.length > 1)
      throw new Error(`${same.map(({ file }) => file.path).join(' and ')} cannot both become ${path}.`);
  }
  await actOnEach(session, kind === 'move' ? 'Moved' : 'Copied', actions);
}

function suggestOverwrite(error: unknown): never {
  if (error instanceof FieldstoneError && error.code === 'destination_exists')
    throw new Error(`${error.message} Use --overwrite to replace it.`);
  throw error;
}

async function remove(
  session: Session,
  names: string[],
  { recursive, force }: { recursive?: boolean; force?: boolean },
): Promise<void> {
  const { client } = session;
  const files = await findAll(session, names);
  const folder = files.find(({ kind }) => kind === 'folder');
  if (folder && !recursive)
    throw new Error(
      `${folder.path || '/'} is a folder. Use --recursive to delete it with all that is in it.`,
    );
  for (const key of force ? [] : new Set(files.map(({ share }) => share))) {
    if ((await client.versions.ofShare({ params: { key } })).versioned === false) {
      throw new Error(
        `The bucket of the share "${key}" keeps no versions, so the trash cannot bring content back. Use --force to delete anyway.`,
      );
    }
  }
  await actOnEach(
    session,
    'Deleted',
    files.map((file) => ({
      file,
      run: () => client.files.delete({ params: { id: file.id }, wait: WAIT_SECONDS }),
    })),
  );
}

export function addOrganizeCommands(program: Command): void {
  const transfers = [
    ['mv', 'move', 'move or rename files and folders, with their values and history'],
    ['cp', 'copy', 'copy files and folders, with their values'],
  ] as const;
  for (const [name, kind, description] of transfers) {
    program
      .command(name)
      .description(description)
      .usage('[options] <source...> <destination>')
      .argument('<paths...>', 'paths or id:ID, and last the new path or the folder to put them into')
      .option('--to-share <key>', 'the share that the destination is in')
      .option('--overwrite', 'replace files that exist, and merge folders')
      .action(
        withTarget((session, paths: string[], _options: TransferOptions, command: Command) =>
          transfer(session, kind, { paths, command }),
        ),
      );
  }
  program
    .command('rm')
    .description('move files and folders to the trash')
    .argument('<paths...>', 'paths, or id:ID')
    .option('-r, --recursive', 'also folders, with all that is in them')
    .option('-f, --force', 'even if the bucket keeps no versions, so that the content is lost')
    .action(withTarget(remove));
}
