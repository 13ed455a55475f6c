import { existsSync, readdirSync } from 'node:fs';
import { join } from 'node:path';
import { type Command, Option } from 'commander';
import type { Applied } from '../../shared/contract/config.ts';
import { readConfigFolder } from '../../shared/tooling/config-folder.ts';
import { ROOT } from '../../shared/tooling/layout.ts';
import type { Change } from '../config/merge.ts';
import { Project } from '../config/project.ts';
import { type Pulled, type PullOptions, pull } from '../config/pull.ts';
import { diff, type PushOptions, push } from '../config/push.ts';
import { counted, printable } from '../output.ts';
import { type Session, withSession, withTarget } from '../session.ts';

const MARKS = { created: '+', updated: '~', deleted: '-' };
const MAX_SHOWN = 100;
const SHOWN_BEFORE = 30;

/** Each leaf of a value by its path. Entries that have a key go by it, so that a reordering is not a rewrite. */
function leavesOf(value: unknown, path = ''): [string, string][] {
  if (typeof value !== 'object' || value === null)
    return value === undefined ? [] : [[path, printable(JSON.stringify(value))]];
  return Object.entries(value).flatMap(([name, inner]) =>
    leavesOf(inner, `${path}${path && '.'}${(Array.isArray(value) && inner?.key) || name}`),
  );
}

/** Of long texts, such as scripts, shows the place where they begin to differ. */
function describeLeaf(before = '(none)', after = '(none)'): string {
  let same = 0;
  while (same < before.length && before[same] === after[same]) same++;
  const isLong = Math.max(before.length, after.length) > MAX_SHOWN;
  const start = isLong ? Math.max(0, same - SHOWN_BEFORE) : 0;
  const end = start + MAX_SHOWN;
  const shown = (text: string): string =>
    `${start > 0 ? '…' : ''}${text.slice(start, end)}${text.length > end ? '…' : ''}`;
  return `${shown(before)} → ${shown(after)}`;
}

function describeUpdate(before: unknown, after: unknown): string[] {
  const [old, next] = [new Map(leavesOf(before)), new Map(leavesOf(after))];
  const paths = [...new Set([...old.keys(), ...next.keys()])].filter(
    (path) => old.get(path) !== next.get(path),
  );
  return paths.length === 0
    ? ['    the order changes']
    : paths.map((path) => `    ${printable(path)}: ${describeLeaf(old.get(path), next.get(path))}`);
}

function describeChanges({ changes, notices, warnings = [] }: Applied): string {
  const lines = changes.flatMap(({ collection, key, action, before, after }) => [
    printable(`${MARKS[action]} ${collection}${key === collection ? '' : ` ${key}`}`),
    ...(action === 'updated' ? describeUpdate(before, after) : []),
  ]);
  const remarks = [...notices, ...warnings.map(({ detail }) => `Warning: ${detail}`)];
  return [...(lines.length > 0 ? lines : ['No changes.']), ...remarks.map(printable)].join('\n');
}

function describeApplied(applied: Applied, url: string): string {
  const { length } = applied.changes;
  const summary = length > 0 ? [`Applied ${counted(length, 'change')} to ${url}.`] : [];
  return [describeChanges(applied), ...summary].join('\n');
}

function describePulled({ items, merged }: Pulled, folder: string): string {
  if (!merged) return `Wrote ${items} items to ${folder}.`;
  const { taken, kept } = merged;
  const line = ({ name, action }: Change): string => printable(`${MARKS[action]} ${name}`);
  const lines = [...taken.map(line), `Pulled ${counted(taken.length, 'change')} into ${folder}.`];
  if (kept.length > 0) lines.push('Kept your changes, which are not pushed yet:', ...kept.map(line));
  return lines.join('\n');
}

async function pullCommand(
  session: Session,
  folder: string | undefined,
  options: PullOptions,
): Promise<void> {
  const project = await Project.open(session.client, folder);
  const pulled = await pull(project, session.url, options);
  session.print({ folder: project.folder, items: pulled.items }, () =>
    describePulled(pulled, project.folder),
  );
}

async function diffCommand(
  session: Session,
  folder: string | undefined,
  options: PushOptions & { exitCode?: boolean },
): Promise<void> {
  const { changes, notices, warnings } = await diff(await Project.open(session.client, folder), options);
  if (options.exitCode && changes.length > 0) process.exitCode = 1;
  session.print({ changes, notices, warnings }, () => describeChanges({ changes, notices, warnings }));
}

async function pushCommand(
  session: Session,
  folder: string | undefined,
  options: PushOptions,
): Promise<void> {
  const applied = await push(await Project.open(session.client, folder), session.url, options);
  session.print(applied, () => describeApplied(applied, session.url));
}

const STARTERS = join(ROOT, 'examples', 'starters');

/** Takes a starter's name, unless a folder of that name holds a configuration. */
async function addCommand(session: Session, name: string, { dryRun }: { dryRun?: boolean }): Promise<void> {
  const isStarter = readdirSync(STARTERS).includes(name) && !existsSync(join(name, 'schema.json'));
  const items = readConfigFolder(isStarter ? join(STARTERS, name) : name);
  const applied = await session.client.config.apply({ body: { items, keepExisting: true, dryRun } });
  session.print(applied, () => (dryRun ? describeChanges(applied) : describeApplied(applied, session.url)));
}

export function addConfigCommands(program: Command): void {
  program
    .command('add')
    .description('add a starter or a folder of configuration, and replace nothing')
    .argument('<starter>', 'invoices, photos, game-assets, contracts, or a folder')
    .option('--dry-run', 'show what it would add')
    .action(withTarget(addCommand));
  const command = (name: string, description: string): Command =>
    program.command(name).description(description).argument('[folder]', 'the default is "fieldstone"');
  const prune = ['--prune', 'also delete what the folder does not have'] as const;
  command('pull', "merge the server's configuration into the files, and keep your edits")
    .addOption(
      new Option('--prefer <side>', 'which side wins where both have changed').choices(['local', 'server']),
    )
    .addOption(
      new Option('--force', "discard your edits, and write the server's configuration").conflicts('prefer'),
    )
    .action(withTarget(pullCommand));
  command('diff', 'show what push would do')
    .option(...prune)
    .option('--exit-code', 'exit with 1 if there are changes')
    .action(withSession(diffCommand));
  command('push', 'validate the files, and then apply them')
    .option(...prune)
    .option('--force', 'even if the server has changed since the last pull')
    .action(withTarget(pushCommand));
}
