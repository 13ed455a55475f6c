import type { Command } from 'commander';
import { paginate } from '../../shared/contract/sdk.ts';
import type { DeletedFile } from '../../shared/contract/trash.ts';
import { count, folderPath, idIn } from '../arguments.ts';
import { actOnEach, WAIT_SECONDS } from '../file-actions.ts';
import { table } from '../output.ts';
import { type Session, withSession, withTarget } from '../session.ts';

function trashed({ client, share }: Session, folder: string): AsyncGenerator<DeletedFile> {
  return paginate((cursor) => client.trash.list({ query: { share, folder, cursor } }));
}

/** What was deleted at a path, newest first, or the one with an id. A folder's path may lack its last slash. */
async function find(session: Session, name: string): Promise<[DeletedFile, ...DeletedFile[]]> {
  const id = idIn(name);
  const path = name.replace(/^\//, '');
  const found: DeletedFile[] = [];
  for await (const file of trashed(session, id ? '' : path.replace(/[^/]*$/, ''))) {
    if (file.id === id) return [file];
    if (file.path === path || file.path === `${path}/`) found.push(file);
  }
  const [newest, ...older] = found;
  if (newest) return [newest, ...older];
  throw new Error(
    `The trash of the share "${session.share}" does not hold ${name}. "fieldstone trash" lists it.`,
  );
}

async function list(
  session: Session,
  { folder = '', limit }: { folder?: string; limit: number },
): Promise<void> {
  const files: DeletedFile[] = [];
  for await (const file of trashed(session, folder)) {
    if (files.length === limit) {
      console.error(`These are the newest ${limit}. Use --limit or --folder to see others.`);
      break;
    }
    files.push(file);
  }
  const rows = files.map(({ path, deletedAt, deletedBy, id }) => [path, deletedAt, deletedBy, `id:${id}`]);
  session.print(files, () => table(['path', 'deleted', 'by', 'id'], rows));
}

function restoredPath({ kind, name }: DeletedFile, to: string): string {
  if (kind === 'folder') return folderPath(to);
  return /(^\.?|\/)$/.test(to) ? `${folderPath(to)}${name}` : to.replace(/^\.?\/+/, '');
}

async function restore(session: Session, names: string[], { to }: { to?: string }): Promise<void> {
  const files: DeletedFile[] = [];
  for (const name of names) files.push((await find(session, name))[0]);
  const actions = files.map((file) => {
    const path = to === undefined ? undefined : restoredPath(file, to);
    return {
      file,
      to: path === undefined ? undefined : { share: file.share, path },
      run: () =>
        session.client.trash.restore({ params: { id: file.id }, body: { path }, wait: WAIT_SECONDS }),
    };
  });
  await actOnEach(session, 'Restored', actions);
}

async function purge(
  session: Session,
  names: string[],
  { recursive }: { recursive?: boolean },
): Promise<void> {
  const files: DeletedFile[] = [];
  for (const name of names) {
    const [file, ...older] = await find(session, name);
    if (older.length > 0) {
      const choices = [file, ...older].map(({ id, deletedAt }) => `id:${id} (${deletedAt})`);
      throw new Error(`${name} was deleted more than once. Name the one to purge: ${choices.join(', ')}.`);
    }
    if (file.kind === 'folder' && !recursive)
      throw new Error(`${file.path} is a folder. Use --recursive to purge it with all that was in it.`);
    files.push(file);
  }
  const actions = files.map((file) => ({
    file,
    run: () => session.client.trash.purge({ params: { id: file.id }, wait: WAIT_SECONDS }),
  }));
  await actOnEach(session, 'Purged', actions);
}

export function addTrashCommands(program: Command): void {
  const trash = program.command('trash').description('list, restore or purge what was deleted');
  trash
    .command('list', { isDefault: true })
    .description('list what was deleted, newest first')
    .option('--folder <path>', 'only from this folder and below', folderPath)
    .option('--limit <count>', 'how many', count, 100)
    .action(withSession(list));
  trash
    .command('restore')
    .description('bring files and folders back, with their values and history')
    .argument('<paths...>', 'id:ID, or a path for the newest that was deleted there')
    .option('--to <path>', 'another path; for a file, one that ends in "/" is its folder')
    .action(withTarget(restore));
  trash
    .command('purge')
    .description('remove deleted files for good, with their versions and history')
    .argument('<paths...>', 'paths, or id:ID')
    .option('-r, --recursive', 'also folders, with all that was in them')
    .action(withTarget(purge));
}
