import { realpathSync, statSync } from 'node:fs';
import { readdir, readFile, stat } from 'node:fs/promises';
import { join, sep } from 'node:path';
import {
  compileRules,
  DEFAULT_RULES,
  decodeRules,
  IGNORE_FILES,
  type Matcher,
} from '../shared/model/ignore/matcher.ts';
import { CannotStart } from './cloud/cannot-start.ts';

export interface LocalFile {
  path: string;
  size: number;
  /** Changes when the file does. */
  stamp: string;
}

export interface Scan {
  files: Map<string, LocalFile>;
  /** Whether a path is ignored or could not be read. Its absence then says nothing. */
  skipped(path: string): boolean;
}

/** The real path of a folder that can be synced. */
export function requireFolder(folder: string, data: string): string {
  if (!statSync(folder, { throwIfNoEntry: false })?.isDirectory()) {
    throw new CannotStart(`--sync takes a folder, and ${folder} is none.`);
  }
  const root = realpathSync(folder);
  const realData = statSync(data, { throwIfNoEntry: false }) ? realpathSync(data) : data;
  if (`${root}${sep}`.startsWith(`${realData}${sep}`))
    throw new CannotStart('--sync cannot take the data folder or a part of it.');
  return root;
}

async function rulesIn(root: string): Promise<Matcher> {
  for (const name of IGNORE_FILES) {
    const bytes = await readFile(join(root, name)).catch(() => undefined);
    if (bytes) return compileRules(decodeRules(bytes));
  }
  return compileRules(DEFAULT_RULES);
}

/** The regular files below a folder. Links are not followed, and neither `.git` nor the data folder is entered. */
export async function scanFolder(
  root: string,
  data: string,
  report: (path: string, error: unknown) => void,
): Promise<Scan> {
  const isIgnored = await rulesIn(root);
  const realData = realpathSync(data);
  const files: Scan['files'] = new Map();
  const unreadable: string[] = [];
  const note = (path: string, error: unknown): undefined => {
    // A folder that has vanished whole, as an unplugged disk does, is not a delete of all its files.
    if (path !== '' && (error as NodeJS.ErrnoException).code === 'ENOENT') return;
    unreadable.push(path);
    report(path, error);
  };

  const visit = async (folder: string): Promise<void> => {
    const entries = await readdir(join(root, folder), { withFileTypes: true }).catch((error) =>
      note(folder, error),
    );
    for (const entry of entries ?? []) {
      const path = `${folder}${entry.name}`;
      const isEntered = entry.isDirectory() && entry.name !== '.git' && join(root, path) !== realData;
      if (isEntered && !isIgnored(`${path}/`)) await visit(`${path}/`);
      if (!entry.isFile() || (isIgnored(path) && !IGNORE_FILES.includes(path))) continue;
      const stats = await stat(join(root, path)).catch((error) => note(path, error));
      if (stats)
        files.set(path, { path, size: stats.size, stamp: `${stats.size} ${stats.mtimeMs} ${stats.ino}` });
    }
  };
  await visit('');
  const skipped = (path: string): boolean =>
    (isIgnored(path) && !IGNORE_FILES.includes(path)) || unreadable.some((prefix) => path.startsWith(prefix));
  return { files, skipped };
}
